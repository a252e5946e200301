import type { Clock } from "../shared/clock.ts";
import type { ClientError } from "./errors.ts";

/** Calls `run` once the signal has aborted, at once if it already has. Returns what undoes that. */
export function onAbort(signal: AbortSignal | undefined, run: (reason: ClientError) => void): () => void {
  const listener = () => run(signal?.reason);
  if (signal?.aborted) listener();
  else signal?.addEventListener("abort", listener);
  return () => signal?.removeEventListener("abort", listener);
}

/** A timer that the signal cancels. Returns what cancels it sooner. */
export function afterUnless(signal: AbortSignal, clock: Clock, delayMs: number, run: () => void): () => void {
  const timer = clock.after(delayMs, () => {
    release();
    run();
  });
  const release = onAbort(signal, () => timer.cancel());
  return () => {
    release();
    timer.cancel();
  };
}
