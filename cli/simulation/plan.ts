import type { Batch, Outcomes } from "../../bots/sim/batch.ts";
import type { Rules } from "../../shared/rules/index.ts";
import type { BotSpec } from "../bot-spec.ts";

/** What a run is to play. Every worker gets a copy. */
export interface Plan {
  bots: BotSpec[];
  /** Each lists places in `bots`, one per seat, and plays all the deals. */
  lineups: number[][];
  rules: Rules;
  deals: number;
  seed: number;
  timeoutMs: number;
  workers?: number;
  record?: boolean;
  throughServer?: boolean;
}

export interface WorkerSetup {
  plan: Plan;
  board: SharedArrayBuffer;
}

export type Order = Batch | "close";

export interface BatchResult {
  /** By lineup, without their records. */
  outcomes: Outcomes[];
  /** The records as JSON lines. */
  lines: string;
}

export type Report = BatchResult | { failure: { name: string; message: string } };
