import { describe, expect, it } from "vitest";
import { cards, harness } from "../../support/harness.ts";

const HANDS = ["3D 5D 9C KH", "4D 6D 8C 2S", "4C 7D TC AS"];

async function threeAtTable(settings = {}, hands = [HANDS, HANDS]) {
  const server = harness({ hands });
  return { server, people: await server.table(3, { seats: 3, deals: 2, ...settings }) };
}

const movesSeenBy = (person) => person.messages.filter(({ type }) => type === "played" || type === "passed");

describe("an illegal move", () => {
  it.each([
    ["a card twice", 0, "3D 3D", "cards_not_held"],
    ["a card that the player lacks", 0, "3S", "cards_not_held"],
    ["cards that make no play", 0, "3D 5D", "not_a_play"],
    ["an opening without the lowest card", 0, "5D", "must_include_lowest"],
    ["a pass on a lead", 0, "", "must_lead"],
    ["a move out of turn", 1, "4D", "not_your_turn"],
  ])("is refused and changes nothing: %s", async (_, seat, played, code) => {
    const { people } = await threeAtTable();
    const before = people[seat].view;
    expect(await people[seat].move(cards(played))).toMatchObject({
      code,
      message: expect.stringMatching(/\w+ \w+/),
    });
    await people[seat].send("sync");
    expect([people[seat].view, people[seat].closeCode]).toEqual([before, null]);
  });

  it("is too low when it does not beat the table", async () => {
    const { people } = await threeAtTable({}, [["3D 5D 9C", "4D 6D 2S", "4C 7D AS"]]);
    await people[0].move(["3D"]);
    await people[1].move(["2S"]);
    expect(await people[2].move(["AS"])).toMatchObject({ code: "too_low" });
  });

  it("is not taken for a pass when it is a play of no cards", async () => {
    const { people } = await threeAtTable();
    await people[0].move(["3D"]);
    expect(await people[1].send("play", { turn: 2, cards: [] })).toMatchObject({ code: "not_a_play" });
  });

  it("includes a pass that lets the next player out, with the last card enforced", async () => {
    const { people } = await threeAtTable({ rules: { lastCard: "enforced" } }, [
      ["3D 9C 5H", "4D KH", "4C 7D"],
    ]);
    for (const [seat, played] of [
      [0, "3D"],
      [1, ""],
      [2, "4C"],
      [0, "9C"],
    ])
      await people[seat].move(cards(played));
    expect(await people[1].move([])).toMatchObject({ code: "must_play_highest" });
  });
});

describe("a move applies exactly once", () => {
  it("when it is resent after its reply was lost, also after a reconnect and a restart", async () => {
    const { server, people } = await threeAtTable();
    await people[0].move(["3D"], 1);
    await people[1].move(["4D"], 2);
    expect(await people[0].move(["3D"], 1)).toMatchObject({ type: "ok" });
    expect(movesSeenBy(people[2])).toHaveLength(2);

    await server.restart();
    const back = await server.person({ token: people[0].token });
    expect(await back.move(["3D"], 1)).toMatchObject({ type: "ok" });
    expect(await back.move(["5D"], 1)).toMatchObject({ code: "stale_turn" });
    expect([back.view.history.length, back.view.next.turn]).toEqual([2, 3]);
  });

  it("when the move that ended the match is resent", async () => {
    const { server, people } = await threeAtTable({ deals: 1 }, [["3D 3C", "4D 6D", "4C 7D"]]);
    await people[0].move(["3D", "3C"]);
    const back = await server.person({ token: people[0].token });
    expect(await back.move(["3C", "3D"], 1)).toMatchObject({ type: "ok" });
    expect(back.view.phase).toBe("ended");
  });

  it("when a pass arrives a trick late", async () => {
    const { server, people } = await threeAtTable();
    await people[0].move(["3D"]);
    await server.advance(30_000);
    await people[2].move([]);
    await people[0].move(["5D"]);
    expect(people[1].isToMove).toBe(true);
    expect(await people[1].move([], 2)).toMatchObject({ code: "stale_turn" });
  });

  it.each(["move", "deadline"])("when it coincides with its deadline and the %s is first", async (first) => {
    const { server, people } = await threeAtTable();
    await people[0].move(["3D"]);
    server.clock.advance(29_999);
    if (first === "deadline") server.clock.advance(1);
    const replied = people[1].move(["4D"], 2);
    server.clock.advance(1);

    expect(await replied).toMatchObject(first === "move" ? { type: "ok" } : { code: "stale_turn" });
    const expected = [
      { seat: 0, cards: ["3D"] },
      { seat: 1, cards: first === "move" ? ["4D"] : [] },
    ];
    const [{ entries }] = await server.store.readTables([people[0].view.tableId]);
    expect(people[2].view.history).toEqual(expected);
    expect(entries.filter(({ type }) => type === "moved")).toMatchObject(expected);
  });
});

describe("a slow turn", () => {
  it("ends in the lowest single on a lead, and otherwise in a pass", async () => {
    const { server, people } = await threeAtTable({ turnSeconds: 10 });
    await server.advance(9_999);
    expect(movesSeenBy(people[0])).toEqual([]);
    await server.advance(10_001);
    expect(movesSeenBy(people[0])).toMatchObject([
      { type: "played", seat: 0, cards: ["3D"], timedOut: true, next: { seat: 1, ms: 10_000 } },
      { type: "passed", seat: 1, timedOut: true },
    ]);
  });

  it("shows the time left in a snapshot", async () => {
    const { server, people } = await threeAtTable();
    await server.advance(12_000);
    await people[1].send("sync");
    expect(people[1].view.next.ms).toBe(18_000);
  });

  it("twice in a row brings in a bot, until the person resumes", async () => {
    const server = harness();
    const [idle, other] = await server.table(2, { seats: 2 });
    const timeouts = () => movesSeenBy(other).filter((move) => move.timedOut).length;
    await server.playUntil([other], () => timeouts() === 2);
    expect(other.view.seats[0]).toMatchObject({ playerId: idle.playerId, bot: true, standIn: true });

    const movesBefore = other.view.history.length;
    await server.playUntil([other], () => other.view.history.length >= movesBefore + 4);
    expect(timeouts()).toBe(2);

    await idle.send("resume");
    expect(other.view.seats[0]).toMatchObject({ bot: false, standIn: false });
    await server.playUntil([other], () => timeouts() === 3);
    expect(other.view.seats[0].bot).toBe(false);
  });

  it("is not counted against a person who moved in between", async () => {
    const server = harness();
    const [slow, other] = await server.table(2, { seats: 2 });
    const timeouts = () => movesSeenBy(other).filter((move) => move.timedOut).length;
    await server.playUntil([other], () => timeouts() === 1);
    await server.playUntil([other], () => slow.isToMove);
    await slow.move(slow.legal[0]);
    await server.playUntil([other], () => timeouts() === 2);
    expect(other.view.seats[0].bot).toBe(false);
  });

  it("cannot fire after a player has gone out", async () => {
    const server = harness({ hands: [["3D", "4D 6D"]], limits: { dealPauseMs: 100_000 } });
    const people = await server.table(2, { seats: 2 });
    await people[0].move(["3D"]);
    await server.advance(99_999);
    expect(people[1].messages.at(-1).type).toBe("dealEnded");
    await server.advance(1);
    expect(people[1].messages.at(-1)).toMatchObject({ type: "dealt", deal: 2, next: { turn: 3 } });
  });

  it("is not charged for the server's downtime", async () => {
    const { server, people } = await threeAtTable();
    await server.advance(25_000);
    await server.restart(3_600_000);
    expect(people[0].closeCode).toBe(1012);
    const back = await server.person({ token: people[0].token });
    expect(back.view).toMatchObject({ hand: people[0].view.hand, next: { seat: 0, turn: 1, ms: 30_000 } });
  });
});

describe("a bot", () => {
  it("pauses about a second before it moves", async () => {
    const server = harness({ hands: [["4D 5D", "3D 6D"]] });
    const [person] = await server.table(1, { seats: 2 });
    await server.advance(700);
    expect(person.view.history).toEqual([]);
    await server.advance(600);
    expect(person.view.history).toEqual([{ seat: 1, cards: ["3D"] }]);
  });

  it("leads anything after winning a deal, although it lacks the lowest card", async () => {
    const server = harness({
      hands: [
        ["4D 5D", "3D"],
        ["3D 4D", "9H KS"],
      ],
    });
    const [person] = await server.table(1, { seats: 2, rules: { laterDeals: "winner" }, botLevel: "greedy" });
    await server.playUntil([], () => person.view.deal === 2 && person.view.history.length > 0);
    expect(person.all("played").at(-1)).toEqual(expect.objectContaining({ seat: 1, cards: ["9H"] }));
    expect(person.all("played").at(-1).timedOut).toBeUndefined();
  });

  it("knows its own seat when all hold the same number of cards", async () => {
    const server = harness({ hands: [["4D 5D", "3D 6D", "7D 8D", "9D TD"]] });
    const [person] = await server.table(1, { botLevel: "greedy" });
    await server.advance(5000);
    expect(person.view.history.map(({ seat, cards }) => `${seat} ${cards}`)).toEqual([
      "1 3D",
      "2 7D",
      "3 9D",
    ]);
  });
});
