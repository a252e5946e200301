import type { Move } from "../../shared/rules/index.ts";

export interface Trick {
  /** Each seat's latest move in the trick. */
  moves: (Move | undefined)[];
  /** The latest play. */
  top: Move | undefined;
}

/** The trick in progress. One that has been won stays until its winner leads, so that all see how it ended. */
export function trickOf(history: readonly Move[]): Trick {
  const trick: Trick = { moves: [], top: undefined };
  for (const move of history) {
    if (move.cards.length > 0) {
      // A seat plays twice running only when the table has cleared in between.
      if (move.seat === trick.top?.seat) trick.moves = [];
      trick.top = move;
    }
    trick.moves[move.seat] = move;
  }
  return trick;
}
