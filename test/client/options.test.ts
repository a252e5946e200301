import { createServer } from "node:http";
import { describe, expect, test } from "vitest";
import { baseOf } from "../../client/address.ts";
import { policyOf } from "../../client/backoff.ts";
import { closeError } from "../../client/errors.ts";
import { createClient as createBrowserClient } from "../../client/index.ts";
import { createClient } from "../../client/node.ts";
import { sdkClient } from "../support/program.ts";
import { startProxy } from "../support/proxy.ts";
import { listening } from "../support/running-server.ts";
import { realServer } from "./rig.ts";

const url = "http://127.0.0.1:1";

test.for([
  ["http://host", "http://host"],
  ["ws://host:8080/ws", "http://host:8080"],
  ["WSS://Host/games/bigtwo/ws", "https://host/games/bigtwo"],
  ["https://host/games/bigtwo/", "https://host/games/bigtwo"],
  [" https://host/games/bigtwo/t/ABC123?from=chat#top\n", "https://host/games/bigtwo"],
  ["http://[::1]:8080/sse", "http://[::1]:8080"],
  ["http://host/news", "http://host/news"],
])("%j is the server at %s", ([given, base]) => {
  expect(baseOf(given)).toBe(base);
});

test.for([
  [undefined, "Option url must be an http(s):// or ws(s):// address"],
  [{ url: "localhost:8080" }, 'not "localhost:8080"'],
  [{ url: "ftp://host" }, "Option url must be"],
  [{ url: "http://ann:secret@host" }, "Option url must hold no user or password"],
  [{ url, reconect: "fast" }, "Option reconect is unknown. Known: url, name"],
  [{ url, reconnect: "quick" }, "Option reconnect must be one of fast, standard, conservative, none"],
  [{ url, reconnect: { maxAttempt: 3 } }, "Option reconnect.maxAttempt is unknown"],
  [{ url, reconnect: { factor: 0.5 } }, "Option reconnect.factor must be a number from 1"],
  [{ url, transport: "ws" }, "Option transport must be one of auto, websocket, webtransport, sse"],
  [{ url, connectTimeoutMs: "5000" }, "Option connectTimeoutMs must be a number"],
  [{ url, receiveTimeoutMs: 2 ** 31 }, "Option receiveTimeoutMs must be a number"],
  [{ url, queueSize: Number.NaN }, "Option queueSize must be a number"],
  [{ url, extensions: [() => ({})] }, "Option extensions must be a list of objects"],
  [{ url, storage: new Map() }, "Option storage must be an object with getItem and setItem"],
  [{ url, headers: { "x-key": "a\r\nb" } }, "Option headers.x-key is not usable"],
  [{ url, tls: { ca: "./ca.pem" } }, "Option tls.ca must be the PEM text"],
  [{ url, tls: { cert: "x" } }, "Option tls needs cert and key together"],
  [{ url, tls: { cert: "x", key: "y" } }, "Option tls is not usable"],
  [{ url, tls: { rejectUnauthorized: false } }, "Option tls.rejectUnauthorized is unknown"],
])("%j throws at once, by name", ([options, message]) => {
  const refusal = { code: "bad_option", retryable: false, message: expect.stringContaining(message) };
  expect(() => createClient(options)).toThrow(expect.objectContaining(refusal));
});

test("the browser's entry refuses what only Node can do", () => {
  expect(() => createBrowserClient({ url, headers: {} })).toThrow("Option headers is unknown");
  expect(() => createBrowserClient({ url, transport: "webtransport" })).toThrow(
    "one of auto, websocket, sse",
  );
});

describe.for(["auto", "websocket", "sse"])("a wrong address over %s", (transport) => {
  const unreachable = (cause) => ({ code: "unreachable", message: expect.stringContaining(cause) });

  test("fails at once where nothing listens", async () => {
    const gone = await startProxy(1);
    await gone.close();
    const client = sdkClient({ url: gone.url, transport });
    await expect(client.createTable()).rejects.toMatchObject(
      unreachable(`ECONNREFUSED 127.0.0.1:${gone.port}`),
    );
    expect(client.state.status).toBe("closed");
  });

  test("fails at once under a wrong prefix", async () => {
    const server = await realServer();
    const client = server.client({ url: `${server.url}/nowhere`, transport });
    await expect(client.ready()).rejects.toMatchObject(unreachable("/nowhere/"));
  });

  test("fails at once at a site that answers everything with a page", async () => {
    const site = await listening(createServer((_request, response) => response.end("<h1>Hello</h1>")));
    await expect(sdkClient({ url: site, transport }).ready()).rejects.toMatchObject(
      unreachable(site.slice(4)),
    );
  });
});

test("an invite link is an address, and a way to join", async () => {
  const server = await realServer({ prefix: "/games/bigtwo" });
  const { code, tableId } = await server.client().createTable();
  const link = `${server.url}/t/${code}?from=chat`;
  const guest = server.client({ url: link });
  expect(guest.invite).toBe(code);
  expect(await guest.join(link)).toEqual({ tableId, seat: 1 });
});

describe("back-off", () => {
  const delays = (option, attempt, closeCode = 1006) =>
    Array.from({ length: 300 }, () => policyOf(option)({ attempt, error: closeError(closeCode) }));

  test.for([
    ["fast", 1, 100],
    ["fast", 3, 225],
    ["fast", 5000, 5000],
    ["standard", 1, 1000],
    ["standard", 3, 4000],
    ["standard", 99, 60_000],
    ["conservative", 1, 2000],
    ["conservative", 3, 8000],
    ["conservative", 99, 120_000],
    [{ preset: "fast", maxMs: 400 }, 9, 400],
  ])("%j, attempt %i, is spread over the upper half of %i ms", ([option, attempt, ceilingMs]) => {
    const shares = delays(option, attempt).map((delayMs) => delayMs / ceilingMs);
    expect(Math.min(...shares)).toSatisfy((least) => least >= 0.5 && least < 0.6);
    expect(Math.max(...shares)).toSatisfy((most) => most > 0.9 && most <= 1);
  });

  test("after 1012, even the fast preset is spread over two seconds", () => {
    expect(new Set(delays("fast", 1, 1012).map((delayMs) => Math.floor(delayMs / 700))).size).toBeGreaterThan(
      2,
    );
  });

  test("after 1012 the delay stays short for 20 attempts, and not after a later failure", () => {
    const policy = policyOf("standard");
    const run = (firstCode) =>
      Array.from({ length: 21 }, (_, at) =>
        policy({ attempt: at + 1, error: closeError(at ? 1006 : firstCode) }),
      );
    expect(run(1012).findIndex((delayMs) => delayMs > 4000)).toBe(20);
    expect(run(1006)[9]).toBeGreaterThanOrEqual(30_000);
  });

  test("a fixed delay, a maximum of attempts, and none", () => {
    expect(new Set(delays({ delayMs: 250, maxAttempts: 2 }, 2))).toEqual(new Set([250]));
    expect([delays({ maxAttempts: 2 }, 3)[0], delays("none", 1)[0]]).toEqual([null, null]);
  });
});
