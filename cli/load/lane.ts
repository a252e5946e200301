import type { Clock } from "../../shared/clock.ts";
import type { LoadTable, TableListener } from "./table.ts";
import type { Tally } from "./tally.ts";

/**
 * One table's moves. A move that falls due behind an unanswered one waits, and its latency runs from when it
 * was due. Timed from its sending, a stall of the server would count once, not for each move that it delayed.
 */
export class Lane implements TableListener {
  table: LoadTable | null = null;
  readonly #clock: Clock;
  readonly #tally: () => Tally;
  /** When each unanswered move was due. Only the first has been sent. */
  #dueMs: number[] = [];

  constructor(clock: Clock, tally: () => Tally) {
    this.#clock = clock;
    this.#tally = tally;
  }

  get isIdle(): boolean {
    return this.#dueMs.length === 0;
  }

  due(atMs: number): void {
    if (this.#dueMs.push(atMs) === 1) this.#sendNext();
  }

  delivered(): void {
    const dueMs = this.#dueMs.shift();
    if (dueMs === undefined) return;
    this.#tally().delivered++;
    this.#tally().latency.add(this.#clock.now() - dueMs);
    this.#sendNext();
  }

  failed(code: string): void {
    this.#tally().errors.add(code);
    this.#dueMs.shift();
    this.#sendNext();
  }

  /** What is still unanswered counts as an error, and with the time that it has waited so far. */
  giveUp(): void {
    for (const dueMs of this.#dueMs.splice(0)) {
      this.#tally().errors.add("not_delivered");
      this.#tally().latency.add(this.#clock.now() - dueMs);
    }
  }

  #sendNext(): void {
    if (this.isIdle) return;
    if (this.table?.canMove) this.table.move();
    else this.#tally().skipped += this.#dueMs.splice(0).length;
  }
}
