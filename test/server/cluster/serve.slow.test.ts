import { expect, it } from "vitest";
import { describeIf } from "../../support/needs.ts";
import { playToEnd, runScript, sdkClient, serve, startShortMatch } from "../../support/program.ts";
import { hasBoth, NEEDS_BOTH } from "../../support/services.ts";
import { realCluster } from "./processes.ts";

/** Makes a process say on SIGUSR2 which drivers it has loaded. */
const TELL_DRIVERS = `data:text/javascript,${encodeURIComponent(`
  import { createRequire } from "node:module";
  const loaded = (name) => Object.keys(createRequire("/").cache).some((path) => path.includes("/node_modules/" + name + "/"));
  process.on("SIGUSR2", () => console.log("drivers:", ["pg", "amqplib"].filter(loaded).join() + "."));`)}`;

async function driversOf(...args) {
  const server = runScript("dist/cli/main.js", ["serve", ...args], {
    NODE_OPTIONS: `--import=${TELL_DRIVERS}`,
  });
  await server.address();
  server.child.kill("SIGUSR2");
  await expect.poll(() => server.output.stdout).toContain("drivers:");
  server.child.kill("SIGTERM");
  await server.exited;
  return /drivers: (.*)\./.exec(server.output.stdout)[1];
}

describeIf(await hasBoth(), "bigtwo serve", NEEDS_BOTH, () => {
  it("loads a driver only if it needs it", async () => {
    const { database } = await realCluster(0, { alone: true });
    expect(await Promise.all([driversOf(), driversOf("--postgres", database.url)])).toEqual(["", "pg"]);
  });

  it("with --postgres alone keeps a second server out, and carries a match through an outage and a kill", async () => {
    const cluster = await realCluster(1, { alone: true });
    const [node] = cluster.nodes;
    const client = sdkClient({ url: node.url });
    const { hand, tableId } = await startShortMatch(client);
    const second = serve(["--postgres", cluster.database.url]);
    expect([await second.exited, second.output.stderr]).toEqual([
      2,
      expect.stringContaining("another server is running"),
    ]);

    node.postgres.cut();
    await expect.poll(node.readiness).toBe(503);
    await expect(client.sync()).rejects.toMatchObject({ code: "unavailable" });
    node.postgres.mend();
    await expect.poll(() => client.sync().then(() => client.view.hand, String)).toEqual(hand);

    await node.end("SIGKILL");
    const back = sdkClient({ url: (await cluster.addNode()).url, token: client.player.token });
    expect(await back.until((view) => view !== null)).toMatchObject({ hand, tableId });
    expect((await playToEnd(back)).standings).toHaveLength(4);
  });

  it("in a cluster takes an SSE command at any node, and serves a replay from any", async () => {
    const { nodes, published } = await realCluster(2);
    const stream = (await fetch(`${nodes[0].url}/sse`)).body.pipeThrough(new TextDecoderStream()).getReader();
    const next = async (pattern) => {
      for (let text = ""; ; text += (await stream.read()).value)
        if (pattern.test(text)) return pattern.exec(text)[1];
    };
    const key = await next(/"key":"(.*?)"/);
    const post = async (key, body) =>
      (await fetch(`${nodes[1].url}/sse`, { method: "POST", headers: { "x-connection-key": key }, body }))
        .status;
    await expect.poll(() => post(key, '{"type":"hello","id":1}')).toBe(202);
    expect(await post(`${key}x`, "{}")).toBe(404);
    const token = await next(/"token":"(.*?)"/);

    const client = sdkClient({ url: nodes[1].url, token });
    const { tableId } = await startShortMatch(client);
    expect(await next(/"closed","code":(\d+)/)).toBe("4001");
    await playToEnd(client);
    const records = await Promise.all(
      nodes.map(async ({ url }) => (await fetch(`${url}/api/matches/${tableId}`)).json()),
    );
    expect(records).toMatchObject([{ tableId }, records[0]]);
    await expect.poll(() => published).toMatchObject([{ id: tableId }]);
  });
});
