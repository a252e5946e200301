import { EventEmitter, once } from "node:events";
import { connect, Server } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { dial, head, hello, runningServer } from "../../support/running-server.ts";

const APP = "https://app.example";

describe("origins", () => {
  test("a foreign page is refused on every route that carries a player, and the log says so once", async () => {
    const { url, logged } = await runningServer({ allowOrigin: [APP] });
    const headers = { origin: "https://other.example" };
    await expect(dial(url, { headers })).rejects.toThrow("403");
    for (const route of [
      "GET /sse",
      "POST /sse",
      "OPTIONS /sse",
      "GET /api/leaderboard",
      "GET /transports",
    ]) {
      const [method, path] = route.split(" ");
      const response = await head(url + path, { method, headers });
      expect([route, response.status]).toEqual([route, 403]);
      expect(response.headers).not.toHaveProperty("access-control-allow-origin");
    }
    expect(logged.filter(({ level }) => level >= 40)).toMatchObject([headers]);
  });

  test("the server's own page, a listed page and a client with no page get in", async () => {
    const { url } = await runningServer({ allowOrigin: [APP] });
    for (const origin of [url, APP, undefined])
      expect(await hello(url, {}, { origin })).toMatchObject({ type: "ok" });
  });

  test("a listed page gets CORS headers, with credentials; under * it gets none of those", async () => {
    const { url } = await runningServer({ allowOrigin: [APP, "*"] });
    const cors = { "access-control-allow-origin": APP, "access-control-allow-credentials": "true" };
    for (const path of ["/sse", "/api/leaderboard"]) {
      expect(await head(url + path, { headers: { origin: APP } })).toMatchObject({
        status: 200,
        headers: cors,
      });
    }
    const preflight = await head(`${url}/sse`, { method: "OPTIONS", headers: { origin: APP } });
    expect(preflight).toMatchObject({ status: 204, headers: { ...cors, vary: "Origin" } });
    expect(preflight.headers["access-control-allow-headers"]).toContain("X-Connection-Key");
    const { headers } = await head(`${url}/sse`, { headers: { origin: "https://other.example" } });
    expect(headers["access-control-allow-origin"]).toBe("https://other.example");
    expect(headers).not.toHaveProperty("access-control-allow-credentials");
  });
});

describe("limits per address", () => {
  const as = (address) => ({ headers: { "x-forwarded-for": address } });

  test("apply to the real client behind a trusted proxy, which has no limit itself", async () => {
    const { url } = await runningServer({ maxConnectionsPerIp: 1, trustProxy: ["loopback"] });
    for (let client = 1; client <= 12; client++) await dial(url, as(`198.51.100.${client}`));
    await expect(dial(url, as("198.51.100.1"))).rejects.toThrow("429");
  });

  test.each([
    ["maxConnectionsPerIp", "Unexpected server response: 429"],
    ["maxGuestsPerIpPerHour", "rate_limited"],
    ["maxWrongCodesPerIpPerMinute", "rate_limited"],
  ])("count an IPv6 /64 as one address: %s", async (limit, refusal) => {
    const { url } = await runningServer({ [limit]: 1, trustProxy: ["loopback"] });
    async function guessFrom(address) {
      const client = await dial(url, as(address));
      const welcome = await client.ask("hello");
      return welcome.code ?? (await client.ask("join", { table: "AAAA" })).code;
    }
    expect(await guessFrom("2001:db8:0:1::1")).toBe("no_such_table");
    expect(await guessFrom("2001:db8:0:1:ffff::2").catch(({ message }) => message)).toBe(refusal);
    expect(await guessFrom("2001:db8:0:2::1")).toBe("no_such_table");
  });

  test.each([
    ["a neighbour's", [], /socket hang up|ECONNRESET/],
    ["no trusted proxy's", ["2001:db8::1"], /200/],
  ])("count %s sockets against an IPv6 address", async (_, trustProxy, outcome) => {
    const { url, port } = await runningServer({
      maxConnectionsPerIp: 2,
      upgradeTimeoutMs: 600_000,
      trustProxy,
    });
    // Loopback has only one IPv6 address.
    const peers = [...Array(10).fill("2001:db8::1"), "2001:db8::2"];
    const emit = vi.spyOn(Server.prototype, "emit").mockImplementation(function (event, ...values) {
      if (event === "connection") Object.defineProperty(values[0], "remoteAddress", { value: peers.shift() });
      return EventEmitter.prototype.emit.call(this, event, ...values);
    });
    onTestFinished(() => emit.mockRestore());
    for (let count = 0; count < 10; count++) await rawSocket(port);
    expect(await head(`${url}/healthz`).then(({ status }) => String(status), String)).toMatch(outcome);
  });

  test("cannot be dodged with a forwarded header", async () => {
    const { url } = await runningServer({ maxConnectionsPerIp: 1 });
    await dial(url, as("198.51.100.1"));
    await expect(dial(url, as("198.51.100.2"))).rejects.toThrow("429");
  });

  test("also count sockets that never upgrade", async () => {
    const { url, port } = await runningServer({ maxConnectionsPerIp: 2, upgradeTimeoutMs: 600_000 });
    const sockets = [];
    for (let count = 0; count < 11; count++) sockets.push(await rawSocket(port));
    await expect.poll(() => sockets.map((socket) => socket.closed)).toEqual([...Array(10).fill(false), true]);
    sockets[0].destroy();
    await expect.poll(async () => (await head(`${url}/healthz`)).status).toBe(200);
  });
});

async function rawSocket(port) {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => socket.destroy());
  await once(socket.resume(), "connect");
  return socket;
}

test.each([
  ["says nothing", ""],
  ["stops halfway through its upgrade", "GET /ws HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\n"],
])("a socket that %s is closed in time", async (_, text) => {
  const socket = await rawSocket((await runningServer({ upgradeTimeoutMs: 50 })).port);
  socket.write(text);
  await expect.poll(() => socket.closed).toBe(true);
});

test("a reset during an upgrade, refused or not, harms only that socket", async () => {
  const { url, port } = await runningServer();
  const upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n";
  const key = "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";
  for (const start of ["/ws HTTP/1.1", "/nowhere HTTP/1.1", "/ws HTTP/1.1\r\nOrigin: http://other.example"]) {
    const socket = await rawSocket(port);
    socket.write(`GET ${start}\r\nHost: x\r\n${upgrade}${key}\r\n`);
    socket.resetAndDestroy();
  }
  expect(await hello(url)).toMatchObject({ type: "ok" });
});

test("the game's port has the page and the health checks, and no metrics", async () => {
  const { url } = await runningServer({ adminPort: 0 });
  const expected = {
    "/": 200,
    "/t/ABCDEF": 200,
    "/healthz": 200,
    "/readyz": 200,
    "/ws": 426,
    "/metrics": 404,
  };
  for (const [path, status] of Object.entries({ ...expected, "/api/status": 404 })) {
    expect([path, (await head(url + path)).status]).toEqual([path, status]);
  }
});

test("a client that offers HTTP/2 by upgrade, as Java's does, is answered in HTTP/1.1", async () => {
  const { url } = await runningServer();
  const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "" };
  expect((await head(`${url}/healthz`, { headers })).status).toBe(200);
});
