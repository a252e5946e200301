import { performance } from "node:perf_hooks";
import { type Clock, systemClock } from "../../shared/clock.ts";
import { Lane } from "./lane.ts";
import { codeOf, type OpenTable } from "./table.ts";
import { ErrorCounts, type Percentiles, Tally } from "./tally.ts";

const TABLES_AT_ONCE = 16;
const TABLES_PER_SECOND = 400;
/** How long the last moves get to arrive. */
const GRACE_MS = 5000;

export interface Pace {
  /** Moves a second over all the tables, evenly spaced. */
  rate: number;
  seconds: number;
  /** Called once a second, with the figures so far. */
  onProgress?: (soFar: LoadResult) => void;
}

export interface LoadResult {
  seconds: number;
  /** Moves that all four players received. */
  moves: number;
  /** Moves that fell due at a table that was between deals, or broken. */
  skipped: number;
  errors: Record<string, number>;
  /** From when a move was due until all four players had it. */
  latencyMs: Percentiles;
  /** The generator's own share: how late it got to each move, and how busy its thread was, from 0 to 1. */
  generator: { latenessMs: Percentiles; busy: number };
}

export interface GeneratorOptions {
  clock?: Clock;
  /** Ends `open` and `play` early. */
  signal?: AbortSignal;
}

/** Paced play on many tables: `open`, then `play` as often as wanted, then `close`. */
export class LoadGenerator {
  readonly #openTable: OpenTable;
  readonly #clock: Clock;
  readonly #signal: AbortSignal | undefined;
  readonly #lanes: Lane[] = [];
  #tally = new Tally();

  constructor(openTable: OpenTable, { clock = systemClock, signal }: GeneratorOptions = {}) {
    this.#openTable = openTable;
    this.#clock = clock;
    this.#signal = signal;
  }

  get tables(): number {
    return this.#lanes.length;
  }

  /** Adds tables until there are `count`, or one fails: more would only fail too. Gives the errors by code. */
  async open(count: number, onProgress?: (tables: number) => void): Promise<Record<string, number>> {
    const errors = new ErrorCounts();
    const before = this.tables;
    let failed = false;
    await this.#paced(count - before, async (index) => {
      if (failed || this.#signal?.aborted) return false;
      const lane = new Lane(this.#clock, () => this.#tally);
      try {
        lane.table = await this.#openTable(before + index, lane);
        this.#lanes.push(lane);
        onProgress?.(this.tables);
      } catch (error) {
        errors.add(codeOf(error));
        failed = true;
      }
      return true;
    });
    return errors.toRecord();
  }

  async play({ rate, seconds, onProgress }: Pace): Promise<LoadResult> {
    const [clock, lanes, tally] = [this.#clock, this.#lanes, this.#tally];
    const startMs = clock.now();
    const busyBefore = performance.eventLoopUtilization();
    const resultAfter = (elapsedMs: number): LoadResult => ({
      seconds: Math.round(elapsedMs) / 1000,
      moves: tally.delivered,
      skipped: tally.skipped,
      errors: tally.errors.toRecord(),
      latencyMs: tally.latency.percentilesMs(),
      generator: {
        latenessMs: tally.lateness.percentilesMs(),
        busy: Number(performance.eventLoopUtilization(busyBefore).utilization.toFixed(2)),
      },
    });

    let reportAtMs = startMs + 1000;
    let move = 0;
    for (; move < rate * seconds && !this.#signal?.aborted; move++) {
      const dueMs = startMs + (move * 1000) / rate;
      while (clock.now() < dueMs) await this.#pause(dueMs - clock.now());
      tally.lateness.add(clock.now() - dueMs);
      lanes[move % lanes.length].due(dueMs);
      if (dueMs < reportAtMs) continue;
      onProgress?.(resultAfter(reportAtMs - startMs));
      reportAtMs += 1000;
    }

    const giveUpAtMs = clock.now() + GRACE_MS;
    while (clock.now() < giveUpAtMs && !lanes.every((lane) => lane.isIdle)) await this.#pause(5);
    for (const lane of lanes) lane.giveUp();
    this.#tally = new Tally();
    return resultAfter(Math.max((move * 1000) / rate, clock.now() - startMs));
  }

  async close(): Promise<void> {
    const lanes = this.#lanes.splice(0);
    await this.#paced(lanes.length, async (index) => {
      await lanes[index].table?.close();
      return true;
    });
  }

  /** Runs `work` for each index, a few at a time and at a bounded rate, until it gives false. */
  async #paced(count: number, work: (index: number) => Promise<boolean>): Promise<void> {
    const startMs = this.#clock.now();
    let taken = 0;
    const worker = async (): Promise<void> => {
      while (taken < count) {
        const index = taken++;
        const waitMs = startMs + (index * 1000) / TABLES_PER_SECOND - this.#clock.now();
        if (waitMs > 0) await this.#pause(waitMs);
        if (!(await work(index))) return;
      }
    };
    await Promise.all(Array.from({ length: TABLES_AT_ONCE }, worker));
  }

  #pause(delayMs: number): Promise<void> {
    return new Promise((resolve) => this.#clock.after(delayMs, resolve));
  }
}
