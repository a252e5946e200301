import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { createServer, StartupError } from "../../server/index.ts";
import { ManualClock } from "../../testing/manual-clock.ts";
import {
  dial,
  head,
  hello,
  listening,
  playerInMatch,
  runningServer,
  scratchFolder,
} from "../support/running-server.ts";

test.each([
  [{ prot: 0 }, "unknown option prot; the nearest is"],
  [{ port: "80" }, 'port must be a whole number from 0 to 65535, not "80"'],
  [{ hooks: { matchEnd() {} } }, "unknown hook matchEnd"],
  [{ hooks: { filterName: true } }, "hook filterName must be a function"],
  [{ hooks: null }, "hooks must be an object"],
  [{ logger: true }, "logger must be a pino logger"],
  [{ attachTo: () => {} }, "attachTo must be a Node HTTP server"],
  [{ attachTo: createHttpServer(), port: 0 }, "port cannot be used with attachTo"],
])("a wrong option is refused by name before anything is made: %#", async (options, message) => {
  const data = join(scratchFolder(), "data");
  const error = await createServer({ data, ...options }).catch((error) => error);
  expect(error).toBeInstanceOf(StartupError);
  expect(error.message).toContain(message);
  expect(existsSync(data)).toBe(false);
});

test("a start that fails on its port lets go of the data folder", async () => {
  const { port } = await runningServer();
  const stored = { inMemory: false, data: scratchFolder() };
  await expect(runningServer({ ...stored, port })).rejects.toThrow(
    `port ${port} on 127.0.0.1 is already in use`,
  );
  expect(await hello((await runningServer(stored)).url)).toMatchObject({ type: "ok" });
});

test("a channel in the process watches a table of bots to its end", async () => {
  const clock = new ManualClock();
  const server = await runningServer({ botDelayMs: 100 }, { clock });
  const messages = [];
  const channel = server.connect({ receive: (message) => messages.push(message), closed() {} });
  channel.send({ type: "hello", id: 1 });
  await expect.poll(() => messages).toMatchObject([{ type: "ok" }]);
  const table = await server.openBotTable({
    bots: ["random", "greedy", "greedy"],
    rules: "taiwan",
    deals: 2,
  });
  channel.send({ type: "watch", id: 2, table });
  const first = (wanted) => messages.find(({ type }) => type === wanted);
  await expect.poll(() => first("snapshot")).toBeDefined();
  while (!first("matchEnded")) {
    clock.advance(200);
    await new Promise(setImmediate);
  }
  expect(first("matchEnded").totals).toHaveLength(3);
  expect(first("snapshot").view).toMatchObject({ preset: "taiwan", deals: 2 });
  await expect(server.openBotTable({ bots: ["greedy"] })).rejects.toThrow("openBotTable: bots");
  await expect(server.openBotTable({ bots: ["greedy", "greedy"], deals: 0 })).rejects.toThrow(
    "openBotTable: deals",
  );
  await expect(server.openBotTable({ bots: ["greedy", "greedy"], deal: 1 })).rejects.toThrow(
    "openBotTable: unknown option deal; the nearest is deals",
  );
});

test("a connection with no socket has its commands checked like any other", async () => {
  const messages = [];
  const channel = (await runningServer()).connect({ receive: (each) => messages.push(each), closed() {} });
  channel.send({ type: "hello", id: 1 });
  await expect.poll(() => messages).toHaveLength(1);
  channel.send({ type: "createTable", id: 2, seats: 9 });
  channel.send({ type: "shuffle", id: 3 });
  channel.send(undefined);
  const refused = [2, 3, null].map((id) => ({ id, code: "bad_message" }));
  await expect.poll(() => messages.slice(1)).toMatchObject(refused);
  channel.close();
  channel.send({ type: "shuffle", id: 4 });
  expect(messages).toHaveLength(4);
});

test("under overload new tables are refused, and running ones go on", async () => {
  let overloaded = false;
  const { url } = await runningServer({}, { isOverloaded: () => overloaded });
  const { token, tableId } = await playerInMatch(url);
  overloaded = true;
  const newcomer = await dial(url);
  await newcomer.ask("hello");
  expect(await newcomer.ask("createTable")).toMatchObject({ code: "unavailable" });
  expect(await hello(url, { token })).toMatchObject({ tableId });
  expect((await head(`${url}/readyz`)).status).toBe(200);
  overloaded = false;
  expect(await newcomer.ask("createTable")).toMatchObject({ type: "ok" });
});

test("while it drains, /readyz fails and play goes on; then every transport hears 1012", async () => {
  const clock = new ManualClock();
  const server = await runningServer({ drainMs: 1500 }, { clock });
  const player = await playerInMatch(server.url);
  const stream = await fetch(`${server.url}/sse`);
  const closing = server.close();
  const [ready, reply] = await Promise.all([head(`${server.url}/readyz`), player.ask("sync")]);
  clock.advance(1500);
  await closing;
  expect([ready.status, reply.type]).toEqual([503, "ok"]);
  expect(await player.closed).toBe(1012);
  expect(await stream.text()).toContain('{"type":"closed","code":1012}');
});

describe("attached under a prefix", () => {
  async function attached() {
    const site = createHttpServer((_request, response) => response.end("the site"));
    const game = await runningServer({ attachTo: site, prefix: "/games/bigtwo/" });
    return { site, game, origin: await listening(site) };
  }
  const textAt = async (url) => (await fetch(url)).text();

  test("it serves the page, its files and the game there, and leaves the rest to the site", async () => {
    const { game, origin } = await attached();
    expect(game.url).toBe(`${origin}/games/bigtwo`);
    const script = /<script[^>]* src="([^"]+)"/.exec(await textAt(game.url))[1];
    expect((await fetch(new URL(script, `${game.url}/`))).headers.get("content-type")).toContain(
      "javascript",
    );
    expect((await playerInMatch(game.url)).hand).toHaveLength(13);
    for (const path of ["/sse", "/readyz", "/api/leaderboard"])
      expect((await head(game.url + path)).status).toBe(200);
    for (const path of ["/", "/healthz", "/games/bigtwo2"])
      expect(await textAt(origin + path)).toBe("the site");
    await expect(dial(origin)).rejects.toThrow("Unexpected server response: 200");
  });

  test("the site's own WebSocket server, added later, shares the port", async () => {
    const { site, game, origin } = await attached();
    new WebSocketServer({ server: site }).on("connection", (socket) => socket.close(4999));
    expect((await once(new WebSocket(`${origin}/chat`), "close"))[0]).toBe(4999);
    expect(await hello(game.url)).toMatchObject({ type: "ok" });
  });

  test("closing hands the prefix back, and the site runs on", async () => {
    const { site, game } = await attached();
    const player = await playerInMatch(game.url);
    await game.close();
    expect(await player.closed).toBe(1012);
    expect(await textAt(game.url)).toBe("the site");
    expect(site.listenerCount("upgrade")).toBe(0);
  });
});
