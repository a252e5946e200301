import type { Batch } from "../../bots/sim/batch.ts";
import type { BatchResult, Plan } from "./plan.ts";
import { WorkerHandle } from "./worker-handle.ts";

/** Enough to keep a worker busy while a slower one holds up the head of the queue. */
const BATCHES_AHEAD_PER_WORKER = 4;

/** Plays batches on worker threads and yields their results in order, with only a few in memory at a time. */
export async function* playOnWorkers(
  plan: Plan,
  batches: Iterable<Batch>,
  count: number,
  interrupted: AbortSignal,
): AsyncGenerator<BatchResult> {
  const failed = new AbortController();
  const stopped = AbortSignal.any([interrupted, failed.signal]);
  process.setMaxListeners(process.getMaxListeners() + count);
  const workers = Array.from({ length: count }, () => new WorkerHandle(plan, (error) => failed.abort(error)));
  const queue: Promise<BatchResult>[] = [];
  const first = () => unlessAborted(queue.shift() as Promise<BatchResult>, stopped);
  try {
    for (const batch of batches) {
      queue.push(workers.reduce((idlest, each) => (each.load < idlest.load ? each : idlest)).play(batch));
      if (queue.length >= count * BATCHES_AHEAD_PER_WORKER) yield await first();
    }
    while (queue.length > 0) yield await first();
  } finally {
    await Promise.all(workers.map((worker) => worker.close()));
  }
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
