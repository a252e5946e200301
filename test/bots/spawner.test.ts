import { expect, test } from "vitest";
import { loadStrategy } from "../../bots/index.ts";
import { botSpawner } from "../../bots/spawner.ts";
import { BOT_LEVELS } from "../../shared/protocol/constants.ts";
import { Deal } from "../../shared/rules/deal.ts";
import { legalMoves, resolveRules } from "../../shared/rules/index.ts";
import { handsDealt } from "../../shared/shuffle.ts";
import { ManualClock } from "../../testing/manual-clock.ts";
import { cards, harness, settle } from "../support/harness.ts";

const next = (seat, turn) => ({ seat, turn, lead: true, ms: 30_000 });

/** A bot in seat 1, whose turn it is. It won the last deal, so it may lead anything. */
function seatedBot({ level = "greedy", delayMs = 1000, random = () => 0.5, ...view } = {}) {
  const bot = { clock: new ManualClock(), sent: [], errors: [] };
  const spawn = botSpawner({ clock: bot.clock, delayMs, random, onError: (error) => bot.errors.push(error) });
  spawn(level, (receiver) => {
    bot.receiver = receiver;
    return { send: (command) => bot.sent.push(command), close() {} };
  });
  const table = { rules: resolveRules("hong-kong"), deal: 2, turnSeconds: 30, paused: false, history: [] };
  const seat = { seat: 1, hand: cards("9C KH"), seats: [{ count: 2 }, { count: 2 }], next: next(1, 7) };
  bot.snapshot = { type: "snapshot", seq: 1, view: { ...table, ...seat, ...view } };
  bot.receiver.receive(bot.snapshot);
  return bot;
}

const LEAD = { type: "play", id: 7, turn: 7, cards: ["9C"] };

test.each([
  [0, 750],
  [0.5, 1000],
  [0.9999, 1250],
])(
  "with a roll of %d it pauses %i ms, then leads from its own hand without the lowest card",
  (roll, pauseMs) => {
    const { clock, sent } = seatedBot({ random: () => roll });
    clock.advance(pauseMs - 1);
    expect(sent).toEqual([]);
    clock.advance(1);
    expect([sent, clock.timers]).toEqual([[LEAD], 0]);
  },
);

test("with no delay it moves at once, sets no timer, and answers a turn only once", () => {
  const { clock, sent, receiver, snapshot } = seatedBot({ delayMs: 0 });
  receiver.receive(snapshot);
  expect([sent, clock.timers]).toEqual([[LEAD], 0]);
});

test("its pause never costs it a short turn", () => {
  const { clock, sent } = seatedBot({ turnSeconds: 1 });
  clock.advance(500);
  expect(sent).toEqual([LEAD]);
});

test("it drops its move when the turn has passed", () => {
  const { clock, receiver } = seatedBot();
  receiver.receive({ type: "played", seq: 2, seat: 1, cards: ["9C"], next: next(0, 8), timedOut: true });
  expect(clock.timers).toBe(0);
});

test("it waits while the table is paused", () => {
  const { clock, sent, receiver } = seatedBot();
  receiver.receive({ type: "clock", paused: true, ms: 30_000 });
  expect(clock.timers).toBe(0);
  receiver.receive({ type: "clock", paused: false, ms: 30_000 });
  clock.advance(1000);
  expect(sent).toEqual([LEAD]);
});

test("once closed it has no timer, and takes up nothing", () => {
  const { clock, receiver, snapshot } = seatedBot();
  receiver.closed(1000);
  receiver.receive(snapshot);
  expect(clock.timers).toBe(0);
});

test("it tries again when the table was out of reach, and reports any other refusal", () => {
  const { clock, sent, errors, receiver } = seatedBot({ delayMs: 0 });
  for (const code of ["unavailable", "stale_turn", "too_low"]) {
    receiver.receive({ type: "error", id: 7, code, message: "No." });
    clock.advance(1000);
  }
  expect(sent).toEqual([LEAD, LEAD]);
  expect(errors.map(String)).toEqual([expect.stringContaining("too_low")]);
});

test("a throw while choosing is reported, and goes no further", () => {
  const { clock, sent, errors } = seatedBot({ hand: ["9C", "not a card"] });
  clock.advance(1000);
  expect([sent, errors]).toEqual([[], [expect.any(TypeError)]]);
});

test("an expert that is closed while its network loads stays silent", async () => {
  const closed = seatedBot({ level: "expert", delayMs: 0 });
  closed.receiver.closed(1000);
  const open = seatedBot({ level: "expert", delayMs: 0 });
  await expect.poll(() => open.sent).toHaveLength(1);
  expect([closed.sent, closed.errors, open.errors]).toEqual([[], [], []]);
});

test("the four levels finish a deal with a person, and no turn times out", async () => {
  const server = harness({ limits: { botDelayMs: 0 } });
  for (const bots of [BOT_LEVELS.slice(0, 3), BOT_LEVELS.slice(1)]) {
    const [person] = await server.table(1, { deals: 1, rules: { lastCard: "enforced" } }, { start: false });
    for (const level of bots) await person.send("addBot", { level });
    await person.send("start");
    // The clock stands still, so only the bots themselves can move the deal on.
    while (!person.view.result) await (person.isToMove ? person.move(person.legal[0]) : settle());
    expect(person.view.history.filter((move) => move.seat > 0).length).toBeGreaterThan(3);
  }
  expect(server.logs.join()).not.toContain("a bot threw");
});

test("it remembers each deal exactly: its moves are those of its level with the full history", async () => {
  const server = harness({ limits: { botDelayMs: 0 } });
  const [person] = await server.table(1, { deals: 2, rules: "capsa", botLevel: "heuristic" });
  await server.playUntil([person], () => person.view.phase === "ended");
  const { rules, history, result } = person.view;
  const heuristic = await loadStrategy("heuristic");
  const deal = new Deal(rules, handsDealt(result.hands, history), null);
  for (const [at, { seat, cards }] of history.entries()) {
    const counts = [0, 1, 2, 3].map((each) => deal.count(each));
    const turn = { rules, seat, hand: deal.hand(seat), counts, history: history.slice(0, at), deal: 2 };
    if (seat > 0) expect(cards).toEqual(heuristic({ ...turn, legal: legalMoves(turn) }));
    deal.move(cards);
  }
});
