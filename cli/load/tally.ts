import { createHistogram } from "node:perf_hooks";

export interface Percentiles {
  p50: number;
  p90: number;
  p99: number;
  p999: number;
  max: number;
}

/** Durations, kept to three digits in constant memory. */
export class Timings {
  readonly #microseconds = createHistogram();

  add(durationMs: number): void {
    this.#microseconds.record(Math.max(1, Math.round(durationMs * 1000)));
  }

  /** All 0 while there are none. */
  percentilesMs(): Percentiles {
    const at = (percent: number): number => this.#microseconds.percentile(percent) / 1000;
    return { p50: at(50), p90: at(90), p99: at(99), p999: at(99.9), max: at(100) };
  }
}

export class ErrorCounts {
  readonly #byCode = new Map<string, number>();

  add(code: string): void {
    this.#byCode.set(code, (this.#byCode.get(code) ?? 0) + 1);
  }

  toRecord(): Record<string, number> {
    return Object.fromEntries(this.#byCode);
  }
}

/** What became of the moves of one run. */
export class Tally {
  delivered = 0;
  skipped = 0;
  readonly latency = new Timings();
  readonly lateness = new Timings();
  readonly errors = new ErrorCounts();
}
