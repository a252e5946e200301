import { setTimeout as sleep } from "node:timers/promises";

/** Starts `work` for each index at a fixed rate, without waiting for the earlier ones, and then waits for all. */
export async function atRate<Result>(
  count: number,
  perSecond: number,
  work: (index: number) => Result | Promise<Result>,
): Promise<Result[]> {
  const startMs = performance.now();
  const started: Promise<Result>[] = [];
  for (let index = 0; index < count; index++) {
    const waitMs = startMs + (index * 1000) / perSecond - performance.now();
    if (waitMs > 0) await sleep(waitMs);
    const outcome = Promise.resolve(work(index));
    // A failure is thrown below, not as an unhandled one in the meantime.
    outcome.catch(() => {});
    started.push(outcome);
  }
  return Promise.all(started);
}
