import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** One Ctrl-C can arrive twice: from the terminal, and passed on by npx or npm run. */
const ECHO_MS = 1000;

/**
 * Runs work that has something to tidy up. Ctrl-C aborts its signal, with the usual exit code as the reason,
 * and a later Ctrl-C exits at once.
 */
export async function stoppable<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  let firstMs: number | undefined;
  const interrupt = (name: (typeof SIGNALS)[number]) => {
    firstMs ??= performance.now();
    if (performance.now() - firstMs > ECHO_MS) process.exit(controller.signal.reason);
    controller.abort(128 + constants.signals[name]);
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    // After an interruption they stay, for an echo that comes late.
    if (!controller.signal.aborted) for (const name of SIGNALS) process.off(name, interrupt);
  }
}

/** As `stoppable`, but once interrupted work has unwound, the process exits with the usual code. */
export function interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  return stoppable((signal) => work(signal).finally(() => signal.aborted && process.exit(signal.reason)));
}
