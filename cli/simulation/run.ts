import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { type Batch, batchesOf } from "../../bots/sim/batch.ts";
import { playDirectly } from "../../bots/sim/direct.ts";
import { greedy } from "../../bots/strategies/greedy.ts";
import { random } from "../../bots/strategies/random.ts";
import { isOutside } from "../bot-spec.ts";
import { interruptible } from "../interrupt.ts";
import { isQuick, lineupsOf } from "./lineups.ts";
import type { BatchResult, Plan } from "./plan.ts";
import { ProgressBar } from "./progress-bar.ts";

/** Starting a thread and warming up its compiler costs about a third as much as this many quick deals. */
const QUICK_DEALS_PER_THREAD = 200_000;

/** Plays a plan. Results reach `take` in the order of the deals, so they do not depend on the number of threads. */
export function runPlan(plan: Plan, take: (result: BatchResult) => void): Promise<void> {
  const wanted = plan.workers ?? defaultThreads(plan, availableParallelism());
  const batchDeals = dealsPerBatch(plan, wanted);
  const batches = batchesOf(plan.deals, batchDeals);
  const threads = Math.min(wanted, Math.ceil(plan.deals / batchDeals));
  return interruptible(async (interrupted) => {
    const results =
      threads === 1 && isQuick(plan)
        ? playHere(plan, batches, interrupted)
        : (await import("./pool.ts")).playOnWorkers(plan, batches, threads, interrupted);
    const progress = new ProgressBar(process.stderr, plan.deals * plan.lineups.length);
    try {
      for await (const result of results) {
        take(result);
        progress.advance(result.outcomes[0].winners.length * plan.lineups.length);
      }
    } finally {
      progress.clear();
    }
  });
}

export function defaultThreads(plan: Plan, cores: number): number {
  if (plan.bots.some(isOutside)) return 1;
  if (!isQuick(plan)) return cores;
  return Math.min(cores, Math.ceil((plan.deals * plan.lineups.length) / QUICK_DEALS_PER_THREAD));
}

/** Only for a quick plan: no other thread is there to notice a bot that hangs. */
async function* playHere(plan: Plan, batches: Iterable<Batch>, interrupted: AbortSignal) {
  const players = plan.bots.map(({ name }) => (name === "greedy" ? greedy : random));
  const playLineups = lineupsOf(plan, players, playDirectly);
  for (const batch of batches) {
    // Ctrl-C is heard only when the event loop turns.
    await setImmediate();
    interrupted.throwIfAborted();
    yield playLineups(batch);
  }
}

/** Whole shuffles: many where deals are quick, so that messages cost little, and few where they are slow. */
function dealsPerBatch(plan: Plan, workers: number): number {
  const seats = plan.lineups[0].length;
  const isSlow = plan.throughServer || plan.record || plan.bots.some(isOutside);
  const most = (isSlow ? 25 : 1000) / plan.lineups.length;
  return seats * Math.ceil(Math.min(most, plan.deals / seats / workers));
}
