import { createServer } from "node:http";
import { SignJWT } from "jose";
import { expect, test } from "vitest";
import { catalogue } from "../../server/config/catalogue.ts";
import { bigtwo, playToEnd, sdkClient, serve, startShortMatch } from "../support/program.ts";
import { listening, scratchFolder } from "../support/running-server.ts";

test("a deploy ends no match: SIGTERM, 1012, exit 0, and the same hand from the next process", async () => {
  const secret = "a secret that is well over 32 bytes long";
  const env = { BIGTWO_DATA: scratchFolder(), BIGTWO_JWT_SECRET: secret, BIGTWO_LOG_LEVEL: "trace" };
  const token = await new SignJWT({ sub: "mei" })
    .setProtectedHeader({ alg: "HS256" })
    .sign(Buffer.from(secret));
  const old = serve([], env);
  const url = await old.address();
  const client = sdkClient({ url, token, transport: "websocket" });
  const { hand, tableId } = await startShortMatch(client);

  const disconnected = client.next("disconnected");
  old.child.kill("SIGTERM");
  expect(await disconnected).toMatchObject({ closeCode: 1012 });
  expect(await old.exited).toBe(0);
  expect(old.output.stdout).toBe(`Big Two is ready at ${url}\n`);

  const back = client.next("snapshot");
  const next = serve(["--port", new URL(url).port], env);
  expect((await back).view).toMatchObject({ tableId, hand });
  const { history } = await playToEnd(client);

  const logs = old.output.stderr + next.output.stderr;
  const lines = logs
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(expect.objectContaining({ tableId }));
  expect(lines).toContainEqual(expect.objectContaining({ playerId: client.player.playerId }));
  expect(lines.filter(({ level }) => level >= 30).length).toBeLessThan(history.length);
  for (const hidden of [secret, token, ...hand.map((card) => `"${card}"`)])
    expect(logs).not.toContain(hidden);
});

test.each([
  [["--prot", "1"], {}, "unknown option '--prot'"],
  [["--port", "http"], {}, "--port must be a whole number"],
  [[], { BIGTWO_PROT: "1" }, "unknown variable BIGTWO_PROT"],
  [["--tls-cert", "none.pem", "--tls-key", "none.pem"], {}, "--tls-cert: Cannot read none.pem"],
])("%j %j exits 2 with one line", async (args, env, message) => {
  const { exited, output } = serve(args, env);
  expect(await exited).toBe(2);
  expect(output.stdout).toBe("");
  expect(output.stderr.trim().split("\n")).toEqual([expect.stringContaining(message)]);
});

test("a port in use exits 2 with one line", async () => {
  const { port } = new URL(await listening(createServer()));
  const { exited, output } = serve(["--port", port]);
  expect(await exited).toBe(2);
  expect(output.stderr).toBe(
    `bigtwo: port ${port} on 127.0.0.1 is already in use; choose another with --port\n`,
  );
});

test("--help has every setting, and no flag that would put a key in the process list", async () => {
  const { exited, output } = bigtwo(["serve", "--help"]);
  expect(await exited).toBe(0);
  for (const { flag, variable } of catalogue()) expect(output.stdout).toContain(flag ?? variable);
  expect(output.stdout).not.toMatch(/--(jwt-secret|admin-token) /);
});
