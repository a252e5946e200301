import type { Card, Move, Rules } from "./rules/index.ts";
import type { Shuffle } from "./shuffle.ts";

export const MATCH_FORMAT = "bigtwo-match";
export const MATCH_VERSION = 1;

export interface DealRecord {
  /** As dealt, by seat. */
  hands: Card[][];
  /** The first move's seat is the one that opened. Empty after a dragon. */
  moves: (Move & { timedOut?: true })[];
  winner: number;
  scores: number[];
  /** Absent from simulated deals. */
  shuffle?: Shuffle;
}

/** A finished match with every hand open: what a replay shows and `bigtwo verify` checks. */
export interface MatchRecord {
  format: typeof MATCH_FORMAT;
  version: typeof MATCH_VERSION;
  /** Absent from simulated deals, like `endedAtMs`. */
  tableId?: string;
  endedAtMs?: number;
  rules: Rules;
  /** Who started the match, by seat. */
  players: { playerId?: string; name: string; bot: boolean }[];
  /** Only deals that were played to the end. */
  deals: DealRecord[];
  totals: number[];
}
