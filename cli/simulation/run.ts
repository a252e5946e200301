import { availableParallelism } from "node:os";
import { batchesOf } from "../../bots/sim/batch.ts";
import { isOutside } from "../bot-spec.ts";
import { interruptible } from "../interrupt.ts";
import type { BatchResult, Plan } from "./plan.ts";
import { ProgressBar } from "./progress-bar.ts";
import { WorkerHandle } from "./worker-handle.ts";

/** Enough to keep a worker busy while a slower one holds up the head of the queue. */
const BATCHES_AHEAD_PER_WORKER = 4;

/**
 * Plays a plan on worker threads. Results reach `take` in the order of the deals, so nothing that comes of
 * them depends on the number of workers, and only a few batches are in memory at any time.
 */
export function runPlan(plan: Plan, take: (result: BatchResult) => void): Promise<void> {
  const wanted = plan.workers ?? (plan.bots.some(isOutside) ? 1 : availableParallelism());
  const batchDeals = dealsPerBatch(plan, wanted);
  return interruptible(async (interrupted) => {
    const failed = new AbortController();
    const stopped = AbortSignal.any([interrupted, failed.signal]);
    const count = Math.min(wanted, Math.ceil(plan.deals / batchDeals));
    process.setMaxListeners(process.getMaxListeners() + count);
    const workers = Array.from(
      { length: count },
      () => new WorkerHandle(plan, (error) => failed.abort(error)),
    );
    const progress = new ProgressBar(process.stderr, plan.deals * plan.lineups.length);
    const queue: Promise<BatchResult>[] = [];
    const takeFirst = async () => {
      const result = await unlessAborted(queue.shift() as Promise<BatchResult>, stopped);
      take(result);
      progress.advance(result.outcomes[0].winners.length * plan.lineups.length);
    };
    try {
      for (const batch of batchesOf(plan.deals, batchDeals)) {
        queue.push(workers.reduce((idlest, each) => (each.load < idlest.load ? each : idlest)).play(batch));
        if (queue.length >= count * BATCHES_AHEAD_PER_WORKER) await takeFirst();
      }
      while (queue.length > 0) await takeFirst();
    } finally {
      progress.clear();
      await Promise.all(workers.map((worker) => worker.close()));
    }
  });
}

/** Whole shuffles: many where deals are quick, so that messages cost little, and few where they are slow. */
function dealsPerBatch(plan: Plan, workers: number): number {
  const seats = plan.lineups[0].length;
  const isSlow = plan.throughServer || plan.record || plan.bots.some(isOutside);
  const most = (isSlow ? 25 : 1000) / plan.lineups.length;
  return seats * Math.ceil(Math.min(most, plan.deals / seats / workers));
}

// Promise.race would leave a reaction on the long-lived side for every batch.
function unlessAborted<Result>(result: Promise<Result>, signal: AbortSignal): Promise<Result> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    void result.then(resolve).finally(() => signal.removeEventListener("abort", abort));
  });
}
