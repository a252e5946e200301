import type { Card, Move, Position } from "../shared/rules/index.ts";

/** All that a seat may see on its turn, and its choices. It is also the request that a program gets. */
export interface Turn extends Position {
  /** The play on the table; null on a lead. */
  readonly toBeat: readonly Card[] | null;
  /** Every legal move: the plays, lowest first, and then a pass (`[]`) if one is allowed. */
  readonly legal: readonly Move["cards"][];
}

/**
 * Answers with one of `turn.legal`. `random` gives numbers from 0 up to 1 that follow from the run's seed:
 * use it in place of `Math.random` to keep a run repeatable.
 */
export type Strategy = (turn: Turn, random: () => number) => readonly Card[] | Promise<readonly Card[]>;

/** A strategy crashed, hung or answered with a move that is not legal. */
export class BotError extends Error {
  override readonly name = "BotError";
}
