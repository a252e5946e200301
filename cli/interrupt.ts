import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs work that has something to tidy up. Ctrl-C aborts its signal; the process exits with the usual code
 * once the work has unwound, or at once on a second Ctrl-C.
 */
export async function interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const exit = () => process.exit(controller.signal.reason);
  const interrupt = (name: (typeof SIGNALS)[number]) => {
    if (controller.signal.aborted) exit();
    controller.abort(128 + constants.signals[name]);
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
    if (controller.signal.aborted) exit();
  }
}
