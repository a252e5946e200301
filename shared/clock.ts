export interface Timer {
  cancel(): void;
}

/** All time comes from a clock, so that a test can play an hour in a millisecond. */
export interface Clock {
  /** Milliseconds that never run backwards: for durations and deadlines. */
  now(): number;
  /** Milliseconds since 1970: for what is stored or shown. */
  date(): number;
  after(delayMs: number, run: () => void): Timer;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  date: () => Date.now(),
  after(delayMs, run) {
    const timeout = setTimeout(run, Math.ceil(delayMs));
    return { cancel: () => clearTimeout(timeout) };
  },
};
