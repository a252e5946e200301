import type { Player } from "../../bots/bot.ts";
import type { Batch, PlayBatch } from "../../bots/sim/batch.ts";
import { Dealer } from "../../bots/sim/dealer.ts";
import { MoveLog } from "../../shared/rules/move-list.ts";
import type { BatchResult, Plan } from "./plan.ts";

/** Whether its deals take microseconds: no bot in it thinks or looks back, and nothing is kept or sent. */
export function isQuick({ bots, record, throughServer }: Plan): boolean {
  return !record && !throughServer && bots.every(({ name }) => name === "random" || name === "greedy");
}

/** Gives a function that plays a batch with each of the plan's lineups. `players` is in the order of its bots. */
export function lineupsOf(plan: Plan, players: Player[], play: PlayBatch, onDeal?: (deal: number) => void) {
  const log = isQuick(plan) ? null : new MoveLog();
  const dealer = new Dealer(plan.rules, plan.lineups[0].length, plan.seed, log);
  const lineups = plan.lineups.map((places) => ({
    names: places.map((at) => plan.bots[at].name),
    players: places.map((at) => players[at]),
  }));
  return async (batch: Batch): Promise<BatchResult> => {
    const result: BatchResult = { outcomes: [], lines: "" };
    for (const lineup of lineups) {
      const outcomes = await play(dealer, lineup, batch, { record: plan.record, onDeal });
      for (const record of outcomes.records.splice(0)) result.lines += `${JSON.stringify(record)}\n`;
      result.outcomes.push(outcomes);
    }
    return result;
  };
}
