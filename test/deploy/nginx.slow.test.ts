import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { hasOpenssl, makeCertificate } from "../support/certificates.ts";
import { describeIf } from "../support/needs.ts";
import { inRepository, playToEnd, sdkClient } from "../support/program.ts";
import { dial, hello, runningServer, scratchFolder } from "../support/running-server.ts";

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
const hasNginx = spawnSync("nginx", ["-v"], { env }).status === 0;

async function freePorts(count) {
  const probes = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(probes.map((probe) => once(probe, "listening")));
  const ports = probes.map((probe) => probe.address().port);
  await Promise.all(probes.map((probe) => once(probe.close(), "close")));
  return ports;
}

/** The shipped config, changed only where an operator changes it: ports and certificate. */
async function behindNginx(options = {}) {
  const server = await runningServer({ trustProxy: ["loopback"], maxMessagesPerSecond: 0, ...options });
  const folder = scratchFolder();
  const { cert, certFile, keyFile } = makeCertificate(folder, "site");
  const [plainPort, port] = await freePorts(2);
  const site = readFileSync(inRepository("deploy/nginx.conf"), "utf8")
    .replace("127.0.0.1:8080", `127.0.0.1:${server.port}`)
    .replace("listen 80;", `listen 127.0.0.1:${plainPort};`)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace("/etc/ssl/bigtwo/fullchain.pem", certFile)
    .replace("/etc/ssl/bigtwo/privkey.pem", keyFile);
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (use) => `${use}_temp_path ${use};`,
  );
  const main = "daemon off; master_process off; pid nginx.pid; events {}";
  writeFileSync(join(folder, "nginx.conf"), `${main} http { access_log off; ${scratch.join(" ")}\n${site}}`);

  const args = ["-p", folder, "-c", "nginx.conf", "-e", "stderr"];
  expect(spawnSync("nginx", ["-t", ...args], { env, encoding: "utf8" }).stderr).toContain(
    "test is successful",
  );
  const nginx = spawn("nginx", args, { env, stdio: "ignore" });
  const exited = once(nginx, "exit");
  onTestFinished(async () => {
    nginx.kill("SIGKILL");
    await exited;
  });
  await expect
    .poll(async () => (await fetch(`http://127.0.0.1:${plainPort}`, { redirect: "manual" })).status)
    .toBe(308);
  return { url: `https://127.0.0.1:${port}`, ca: cert };
}

describeIf(hasNginx && hasOpenssl, "behind nginx", "install nginx and openssl", () => {
  test("a player on WebSocket and one on SSE finish a match, both from the site's own origin", async () => {
    const { url, ca } = await behindNginx();
    const transports = ["websocket", "sse"];
    const players = transports.map((transport) =>
      sdkClient({ url, transport, tls: { ca }, headers: { origin: url } }),
    );
    const { code } = await players[0].createTable({ deals: 2, botLevel: "greedy" });
    await players[1].join(code);
    await players[0].start();
    expect(await Promise.all(players.map(playToEnd))).toMatchObject([{ deal: 2 }, { deal: 2 }]);
    expect(players.map(({ state }) => state.transport)).toEqual(transports);
  });

  test("the server sees the real client, whatever headers that client sends", async () => {
    const addresses = [];
    const { url, ca } = await behindNginx({
      hooks: { authenticate: ({ address }) => void addresses.push(address) },
    });
    await hello(url, {}, { ca, localAddress: "127.0.0.7", headers: { "x-forwarded-for": "198.51.100.1" } });
    expect(addresses).toEqual(["127.0.0.7"]);
    const headers = { origin: "https://other.example", "x-forwarded-host": "other.example" };
    await expect(dial(url, { ca, headers })).rejects.toThrow("403");
  });
});
