import { describe, expect, it } from "vitest";
import { PRESETS } from "../../shared/rules/index.ts";
import { handsDealt, shuffleFault } from "../../shared/shuffle.ts";
import { harness } from "../support/harness.ts";

describe("a match", () => {
  it.each(PRESETS.flatMap((rules) => [2, 3, 4].map((seats) => [rules, seats])))(
    "is played to the end under %s at %i seats",
    async (rules, seats) => {
      const server = harness();
      const people = await server.table(seats - 1, { rules, seats, deals: 2 });
      await server.playUntil(people, () => people[0].view.phase === "ended");

      const [{ totals }] = people[0].all("matchEnded");
      const [first, second] = people[0].all("dealEnded");
      expect(totals).toEqual(first.scores.map((score, seat) => score + second.scores[seat]));
      expect(totals.reduce((sum, total) => sum + total)).toBe(0);
      const seqs = people[0].messages.flatMap((message) => message.seq ?? []);
      expect(seqs).toEqual(seqs.map((_, index) => seqs[0] + index));
      expect(server.logs.join()).not.toContain("threw");
    },
  );

  it("deals from the committed seed and each player's entropy", async () => {
    const server = harness();
    const people = await server.table(2, { deals: 1 }, { start: false });
    const { commitment } = people[1].view;
    const value = "ab".repeat(32);
    expect(await people[1].send("entropy", { commitment, value })).toMatchObject({ type: "ok" });
    await people[0].send("start");
    expect(await people[1].send("entropy", { commitment, value })).toMatchObject({ code: "wrong_phase" });
    await server.playUntil(people, () => people[0].view.phase === "ended");

    const { rules, result, history } = people[1].view;
    expect(result.shuffle).toMatchObject({ commitment, entropy: [null, value, null, null] });
    expect(shuffleFault(rules, result.shuffle, handsDealt(result.hands, history))).toBeNull();
  });

  it("is played by a table of bots alone, which then leaves memory", async () => {
    const server = harness();
    const tableId = server.core.openBotTable({ bots: ["greedy", "random", "heuristic"], deals: 2 });
    await server.advance(600_000);
    const [{ entries }] = await server.store.readTables([tableId]);
    expect(entries.at(-1)).toMatchObject({ type: "ended", reason: "finished" });
    expect([server.tableCount(), server.clock.timers]).toEqual([0, 0]);
  });
});
