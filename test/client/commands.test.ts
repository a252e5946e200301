import { describe, expect, test } from "vitest";
import { Feed, hangUp, ok, refusal, snapshot, when } from "../../testing/index.ts";
import { failureOf, onTurn, realServer, TABLE_ID, through, typesOf, withMocks } from "./rig.ts";

const seated = when("hello").respond(
  ok({ playerId: "p", name: "Ann", token: "t", tableId: TABLE_ID }),
  onTurn(),
);
const chat = (client, text, options) => client.send("chat", { text }, options);
const chats = (server) => server.received.flatMap(({ text }) => text ?? []);

test("a refusal rejects with the server's code and words", async () => {
  const client = (await realServer()).client();
  await expect(client.join("NOSUCH")).rejects.toMatchObject({
    name: "ClientError",
    code: "no_such_table",
    retryable: false,
  });
  await expect(client.pass()).rejects.toMatchObject({ code: "not_seated" });
  await expect(client.createTable({ seats: 9 })).rejects.toThrow("seats");
});

test("a command over the size limit is refused here, and costs no connection", async () => {
  const { client, events } = await withMocks([]);
  await expect(chat(client, "鋤".repeat(3000))).rejects.toThrow("chat is over 8192 bytes");
  expect(events).toEqual(["connected"]);
});

test.for(["websocket", "sse"])("over %s, commands keep their order through a delay", async (transport) => {
  const { client, server, proxy } = await withMocks([when("chat").expect(20)], { transport });
  const texts = Array.from({ length: 20 }, (_, index) => `${index}`);
  proxy.delayMs = 1;
  await Promise.all(texts.map((text) => chat(client, text)));
  expect(chats(server)).toEqual(texts);
});

describe.for(["websocket", "sse"])("when a connection over %s drops", (transport) => {
  test("a move whose reply was lost is sent again, and applies once", async () => {
    const server = await realServer({ hands: ["3D 4D 5C", "6D 7D 8C"] });
    const { client, proxy, cutAndReturn } = await through(server, { transport });
    const other = server.client();
    await other.join((await client.createTable({ seats: 2 })).code);
    await client.start();
    // Over SSE the next POST waits for the last one's 202, which the stall must not catch.
    await expect.poll(() => client.view.next).toMatchObject({ seat: 0 });
    await client.send("ping");
    const seen = other.next("played");
    proxy.treat = (chunk) => {
      if (transport === "websocket" || chunk.includes("play")) proxy.stall("toClient");
      return "pass";
    };
    const played = client.play(["3D"]);
    await seen;
    proxy.treat = () => "pass";
    await cutAndReturn();
    await played;
    expect(client.view).toMatchObject({ hand: ["4D", "5C"], history: [{ seat: 0, cards: ["3D"] }] });
    expect(client.state.counters.resent).toBe(1);
  });

  test("any other command is not sent again, and its outcome is unknown", async () => {
    const { client, server, cutAndReturn } = await withMocks(
      [when("chat").respond().upTo(1), when("chat").expect(1)],
      { transport },
    );
    const unanswered = failureOf(chat(client, "once"));
    await server.waitFor("chat");
    await cutAndReturn();
    await chat(client, "later");
    expect(await unanswered).toMatchObject({ code: "outcome_unknown", retryable: false });
    expect(chats(server)).toEqual(["once", "later"]);
  });
});

test("a pass that is delayed into the next trick gets stale_turn", async () => {
  const server = await realServer({ hands: ["4D 5D KC", "3D 6D 7D 8C"] });
  const { client, cutAndReturn } = await through(server);
  const other = server.client();
  await other.join((await client.createTable({ seats: 2, turnSeconds: 5 })).code);
  await Promise.all([client.start(), other.next("turn")]);
  await Promise.all([other.play(["3D"]), client.next("turn")]);
  let delayed = null;
  await cutAndReturn(async () => {
    delayed = failureOf(client.pass());
    server.clock.advance(5000);
    await other.next("turn");
    await other.play(["6D"]);
  });
  expect(await delayed).toMatchObject({ code: "stale_turn" });
  expect(client.view).toMatchObject({ toBeat: ["6D"], next: { seat: 0 } });
});

test("a second move, and all behind it, waits for the first one's answer", async () => {
  const replies = new Feed();
  const { client, server } = await withMocks([seated, when({ turn: 7 }).forward(replies), when().expect(2)]);
  await client.ready();
  const all = [client.pass(), client.send("pass", { turn: 11 }), client.leave()];
  expect(client.state).toMatchObject({ queued: 3, counters: { sent: 2 } });
  replies.push(ok());
  await Promise.all(all);
  expect(typesOf(server)).toEqual(["hello", "pass", "pass", "leave"]);
});

test("a move answered unavailable is sent again; another command is not", async () => {
  const busy = when((command) => command.type !== "ping")
    .respond(refusal("unavailable"))
    .upTo(2);
  const { client, server, clock } = await withMocks([seated, busy, when({ turn: 7 }).expect(1)]);
  await client.ready();
  const played = client.play(["5D"]);
  await expect(client.start()).rejects.toMatchObject({ code: "unavailable", retryable: true });
  clock.advance(1000);
  await played;
  expect(typesOf(server)).toEqual(["hello", "play", "start", "play"]);
});

test("a join whose snapshot was lost resolves once the next connection has brought one", async () => {
  const joined = when("join")
    .respond(ok({ tableId: TABLE_ID, seat: 0 }), hangUp(1012))
    .expect(1);
  const { client, server, redial } = await withMocks([when("hello").expect(1).upTo(1), seated, joined]);
  const joining = client.join("ABC").then((reply) => [reply, client.view.tableId]);
  await redial();
  expect(await joining).toEqual([{ tableId: TABLE_ID, seat: 0 }, TABLE_ID]);
  server.verify();
});

describe("a full queue", () => {
  async function full(options = {}) {
    const replies = new Feed();
    const rig = await withMocks([when({ text: "first" }).forward(replies), when("chat").expect(1)], {
      queueSize: 1,
      ...options,
    });
    failureOf(chat(rig.client, "first"));
    await rig.server.waitFor("chat");
    return { ...rig, makeRoom: () => replies.push(ok()) };
  }

  test("fails by default", async () => {
    const { client } = await full();
    await expect(chat(client, "second")).rejects.toMatchObject({ code: "queue_full", retryable: true });
    expect(client.state.queued).toBe(1);
  });

  test("can be waited for, in order", async () => {
    const { client, server, makeRoom } = await full({ whenFull: "wait" });
    const waiting = [chat(client, "second"), chat(client, "third")];
    expect(client.state).toMatchObject({ queued: 1, counters: { sent: 2 } });
    makeRoom();
    await Promise.all(waiting);
    expect(chats(server)).toEqual(["first", "second", "third"]);
  });

  test("can be waited for with a timeout", async () => {
    const { client, server, clock, makeRoom } = await full();
    const [brief, patient] = [100, 101].map((whenFull) =>
      failureOf(chat(client, `${whenFull}`, { whenFull })),
    );
    clock.advance(100);
    makeRoom();
    expect([await brief, await patient]).toMatchObject([{ code: "queue_full" }, "resolved"]);
    expect(chats(server)).toEqual(["first", "101"]);
  });

  test("on close(), says which commands never left", async () => {
    const { client, server, clock } = await withMocks([when("chat").respond()], {
      queueSize: 1,
      whenFull: 5000,
    });
    const outcomes = ["sent", "waiting"].map((text) => failureOf(chat(client, text)));
    await server.waitFor("chat");
    client.close();
    expect(await Promise.all(outcomes)).toMatchObject([{ code: "outcome_unknown" }, { code: "closed" }]);
    expect(clock.timers).toBe(0);
  });
});

describe("whatever waits", () => {
  const waits = {
    ready: (client, options) => client.ready(options),
    next: (client, options) => client.next("dealt", options),
    until: (client, options) => client.until(() => true, options),
    send: (client, options) => client.start(options),
  };

  test.for(Object.keys(waits))(
    "%s ends with its signal, before or after, or with the client",
    async (name) => {
      const { client } = await withMocks([when("hello").respond()]);
      const controller = new AbortController();
      const reason = new Error("No longer wanted");
      const aborted = failureOf(waits[name](client, { signal: controller.signal }));
      const closed = failureOf(waits[name](client));
      controller.abort(reason);
      expect(await aborted).toBe(reason);
      expect(await failureOf(waits[name](client, { signal: controller.signal }))).toBe(reason);
      client.close();
      expect([await closed, await failureOf(waits[name](client))]).toMatchObject([
        { code: "closed" },
        { code: "closed" },
      ]);
    },
  );

  test("an aborted move is not sent again", async () => {
    const { client, server, cutAndReturn } = await withMocks([
      seated,
      when("play").respond(),
      when("sync").respond(ok(), snapshot()),
    ]);
    await client.ready();
    const controller = new AbortController();
    failureOf(client.play(["5D"], { signal: controller.signal }));
    await server.waitFor("play");
    controller.abort();
    await cutAndReturn();
    await client.sync();
    expect(typesOf(server)).toEqual(["hello", "play", "hello", "sync"]);
  });
});
