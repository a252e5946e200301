import { describe, expect, it } from "vitest";
import { positionOf, reduce } from "../../shared/protocol/reducer.ts";
import { legalMoves, PRESETS } from "../../shared/rules/index.ts";
import { dial, runningServer, scratchFolder } from "../support/running-server.ts";

async function lowestMovePlayer(url) {
  const client = await dial(url);
  let view = null;
  client.socket.on("message", (data) => {
    const message = JSON.parse(data);
    view = reduce(view, message);
    if (!message.next || message.next.seat !== view.seat) return;
    const [cards] = legalMoves(positionOf(view));
    const { turn } = message.next;
    client.socket.send(JSON.stringify({ type: cards.length > 0 ? "play" : "pass", id: -turn, turn, cards }));
  });
  await client.ask("hello");
  return client;
}

describe("four WebSocket clients", () => {
  it.each(PRESETS)("finish a match under %s, stored in SQLite", async (rules) => {
    const { url } = await runningServer({ inMemory: false, data: scratchFolder(), maxMessagesPerSecond: 0 });
    const four = await Promise.all([url, url, url, url].map(lowestMovePlayer));
    const { code } = await four[0].ask("createTable", { rules, deals: 2, turnSeconds: 600 });
    for (const guest of four.slice(1)) await guest.ask("join", { table: code });
    await four[0].ask("start");

    const endings = await Promise.all(four.map((client) => client.event("matchEnded")));
    expect(endings).toEqual(Array(4).fill(endings[0]));
    expect(endings[0].standings.map(({ bot }) => bot)).toEqual([false, false, false, false]);
    expect(four[3].messages.filter(({ type }) => type === "dealEnded")).toHaveLength(2);
    expect(four.flatMap(({ messages }) => messages.filter(({ type }) => type === "error"))).toEqual([]);
  });
});
