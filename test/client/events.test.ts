import { describe, expect, test } from "vitest";
import { logging, status } from "../../client/node.ts";
import { ok, refusal, when } from "../../testing/index.ts";
import { playToEnd, startShortMatch } from "../support/program.ts";
import { failureOf, onTurn, realServer, TABLE_ID, through, typesOf, withMocks } from "./rig.ts";

const next = (seat, turn) => ({ seat, turn, lead: false, ms: 30_000 });
const passed = (seq, seat) => ({ type: "passed", seq, seat, next: next(seat + 1, seq) });

async function atTable(mocks = [], options = {}) {
  const rig = await withMocks(mocks, options);
  await rig.client.ready();
  rig.server.send(onTurn(7, 10));
  await rig.client.next("snapshot");
  return rig;
}

describe("the view", () => {
  test("gives the legal moves on the player's turn, and none off it", async () => {
    const { client, server } = await atTable();
    expect(client.legalMoves()).toEqual([["5D"], ["KH"], []]);
    server.send(passed(11, 0));
    await client.next("passed");
    expect(client.legalMoves()).toEqual([]);
  });

  test("asks for one snapshot on a gap, and shows nothing from beyond the gap before it", async () => {
    const { client, server } = await atTable([when("sync").respond(ok(), onTurn(20, 14)).expect(1)]);
    const heard = [];
    client.on("message", ({ seq }) => heard.push(seq));
    server.send(passed(11, 0), passed(11, 0), passed(13, 2), passed(14, 2));
    await client.next("snapshot");
    expect([heard, client.view.next.turn, client.state.counters.gaps]).toEqual([[11, 14], 20, 1]);
    server.verify();
  });

  test("redials if the snapshot is refused", async () => {
    const { client, server } = await atTable([when("sync").respond(refusal("unavailable"))]);
    server.send(passed(13, 2));
    expect(await client.next("disconnected")).toMatchObject({ retryable: true });
  });

  test("a turn is announced once, however many snapshots show it", async () => {
    const { client, server } = await atTable();
    const turns = [];
    client.on("turn", (view) => turns.push(view.next.turn));
    server.send(onTurn(7, 10), onTurn(11, 14), onTurn(11, 14), { type: "announcement", text: "done" });
    await client.next("announcement");
    expect(turns).toEqual([11]);
  });

  test("ignores an event that it does not know", async () => {
    const { client, server, events } = await atTable();
    const { view } = client;
    server.send({ type: "fireworks", seq: 11 }, { type: "error", id: null }, { type: "turn" }, passed(12, 0));
    await client.next("passed");
    expect([client.view.history.length - view.history.length, events]).toEqual([1, ["connected"]]);
  });

  test("is the same after a whole match as a fresh snapshot, and gone after leaving", async () => {
    const client = (await realServer()).client();
    await startShortMatch(client);
    const folded = await playToEnd(client);
    await client.sync();
    expect(client.view).not.toBe(folded);
    expect(client.view).toEqual(folded);
    await client.leave();
    expect(client.view).toBeNull();
  });

  test.for([
    ["removed", "table_lost"],
    ["closed", "table_lost"],
    ["fault", "table_lost"],
    ["left", "resolved"],
  ])("until() after left with the reason %s: %s", async ([reason, outcome]) => {
    const { client, server } = await atTable();
    const waiting = failureOf(client.until((view) => view.next.turn === 8));
    server.send({ type: "left", tableId: TABLE_ID, reason }, onTurn(8));
    expect((await waiting).code ?? "resolved").toBe(outcome);
  });

  test("until() sees a view that lasts only until the next message", async () => {
    const { client, server } = await atTable();
    server.send(passed(11, 0), passed(12, 1));
    expect(await client.until((view) => view.next.seat === 1)).toMatchObject({ next: { turn: 11 } });
  });
});

test("a listener that throws or rejects is reported, and the others still hear", async () => {
  const { client, server, events } = await atTable();
  client.on("announcement", () => JSON.parse("{"));
  client.on("announcement", () => client.start());
  server.send({ type: "announcement", text: "Hello" });
  await client.next("announcement");
  await expect.poll(() => events).toEqual(["connected", "error callback_failed", "error bad_message"]);
});

describe("extensions", () => {
  test("change or drop commands, each after the one before", async () => {
    const edit = (change) => ({ outgoing: (command) => (command.text ? change(command) : undefined) });
    const extensions = [
      edit((command) => ({ ...command, text: command.text.toUpperCase() })),
      edit(({ text }) => (text === "RUDE" ? null : undefined)),
    ];
    const { client, server } = await withMocks([when({ text: "KIND" }).expect(1)], { extensions });
    await expect(client.send("chat", { text: "rude" })).rejects.toMatchObject({ code: "dropped" });
    await client.send("chat", { text: "kind" });
    expect(typesOf(server)).toEqual(["hello", "chat"]);
    server.verify();
  });

  test("change or drop what comes in", async () => {
    const incoming = (message) =>
      message.text === "spam" ? null : message.text && { ...message, text: "changed" };
    const { client, server } = await atTable([], { extensions: [{ incoming }] });
    const { received } = client.state.counters;
    server.send({ type: "announcement", text: "spam" }, { type: "announcement", text: "news" });
    expect(await client.next("announcement")).toMatchObject({ text: "changed" });
    expect(client.state.counters.received).toBe(received + 2);
  });

  test("one that throws is reported, and the message goes on", async () => {
    const { client, events } = await withMocks([], { extensions: [{ outgoing: () => JSON.parse("{") }] });
    await client.ready();
    expect(events).toEqual(["error callback_failed", "connected"]);
  });

  test("status follows the connection", async () => {
    const seen = [];
    const { client, cutAndReturn } = await withMocks([], {
      extensions: [status((state) => seen.push(state.status))],
    });
    await client.ready();
    await cutAndReturn();
    client.close();
    const changes = seen.filter((each, index) => each !== seen[index - 1]);
    expect(changes).toEqual(["connecting", "connected", "reconnecting", "connected", "closed"]);
  });

  test("logging masks the entropy that a finished deal reveals", () => {
    const lines = [];
    logging((line) => lines.push(line)).incoming({ shuffle: { seed: "ab12", entropy: ["cd34"] } });
    expect(lines).toEqual(['<- {"shuffle":{"seed":"***","entropy":"***"}}']);
  });

  test("logging shows messages and failures, but no token or hand", async () => {
    const lines = [];
    const server = await realServer({ hands: ["3D 9H", "4D", "5D", "6D"] });
    const { client, cutAndReturn } = await through(server, {
      extensions: [logging((line) => lines.push(line))],
    });
    await startShortMatch(client);
    await cutAndReturn();
    const log = lines.join("\n");
    expect(log).toMatch(/^-> {"deals":1.*^<- {"type":"dealt".*^disconnected ".+"$.*^reconnectScheduled/ms);
    expect(log).not.toContain(client.player.token);
    expect(log).not.toContain("9H");
  });
});
