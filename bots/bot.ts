import { PlayList } from "../shared/rules/generate.ts";
import type { Card, Position } from "../shared/rules/index.ts";
import type { MoveList } from "../shared/rules/move-list.ts";
import { toCards } from "../shared/rules/notation.ts";
import { stateOf } from "../shared/rules/position.ts";
import type { DealState } from "../shared/rules/state.ts";

export interface Dice {
  /** A whole number from 0 to `bound - 1`. */
  below(bound: number): number;
}

/**
 * Picks one of the legal `moves` for the seat to act, by index. The state has a log. A bot reads no hand
 * but its own, and keeps nothing between calls, so one bot can serve any number of seats and tables.
 */
export type Bot = (state: DealState, moves: MoveList, dice: Dice) => number;

export const diceFrom = (random: () => number): Dice => ({ below: (bound) => Math.floor(random() * bound) });

/** The bot's move as cards; a pass is `[]`. */
export function moveOf(bot: Bot, position: Position, dice: Dice): Card[] {
  const state = stateOf(position);
  const moves = new PlayList();
  state.listMoves(moves);
  const chosen = bot(state, moves, dice);
  return toCards(state.rules, moves.lo[chosen], moves.hi[chosen]);
}
