import { type Card, legalPlays, type Rules } from "../../shared/rules/index.ts";

export const SEATS = 4;

/** Four connected players at one table, as the pacer sees them. Each kind of server has its own. */
export interface LoadTable {
  /** False between deals, and once a connection is lost. */
  readonly canMove: boolean;
  /** Sends the next move. `delivered` or `failed` follows, before which this is not called again. */
  move(): void;
  close(): Promise<void>;
}

export interface TableListener {
  /** All four players have the move. */
  delivered(): void;
  /** The move was refused, or the table broke. */
  failed(code: string): void;
}

/** Resolves once the cards are dealt. */
export type OpenTable = (index: number, listener: TableListener) => Promise<LoadTable>;

/** A failure that the report counts by its code. */
export class LoadError extends Error {
  constructor(readonly code: string) {
    super(code);
  }
}

export function codeOf(error: unknown): string {
  return String(Object(error).code ?? Object(error).message ?? error);
}

/** Cheap, and mixes all sizes of play: the lowest answer, or the longest lead that holds the lowest card. */
export function chooseMove(rules: Rules, hand: readonly Card[], toBeat: readonly Card[] | null): Card[] {
  const plays = legalPlays(rules, hand, toBeat);
  return (toBeat ? plays[0] : plays.findLast((play) => play.includes(plays[0][0]))) ?? [];
}
