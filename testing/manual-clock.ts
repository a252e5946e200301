import type { Clock, Timer } from "../shared/clock.ts";

interface Pending {
  dueMs: number;
  run: () => void;
}

/** A clock that moves only when told to. Timers due at the same moment fire in the order they were set. */
export class ManualClock implements Clock {
  #nowMs = 0;
  readonly #startDateMs: number;
  /** Latest first, so that the next one is popped from the end. */
  readonly #pending: Pending[] = [];

  constructor(startDateMs = Date.UTC(2030, 0, 1)) {
    this.#startDateMs = startDateMs;
  }

  /** Timers that have neither fired nor been cancelled. */
  get timers(): number {
    return this.#pending.length;
  }

  now(): number {
    return this.#nowMs;
  }

  date(): number {
    return this.#startDateMs + Math.floor(this.#nowMs);
  }

  after(delayMs: number, run: () => void): Timer {
    const timer = { dueMs: this.#nowMs + Math.max(0, delayMs), run };
    this.#pending.splice(this.#firstDueBy(timer.dueMs), 0, timer);
    return {
      cancel: () => {
        const index = this.#pending.indexOf(timer, this.#firstDueBy(timer.dueMs));
        if (index >= 0) this.#pending.splice(index, 1);
      },
    };
  }

  /** Moves time on, and fires each timer on the way at its own moment. */
  advance(byMs: number): void {
    const targetMs = this.#nowMs + byMs;
    while (this.fireNext(targetMs));
    this.#nowMs = targetMs;
  }

  /** Jumps to the next timer and fires it. False if none is due by `notAfterMs`. */
  fireNext(notAfterMs = Number.POSITIVE_INFINITY): boolean {
    const next = this.#pending.at(-1);
    if (next === undefined || next.dueMs > notAfterMs) return false;
    this.#pending.pop();
    this.#nowMs = next.dueMs;
    next.run();
    return true;
  }

  #firstDueBy(dueMs: number): number {
    let low = 0;
    let high = this.#pending.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#pending[middle].dueMs > dueMs) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
