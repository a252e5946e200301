import { DECK } from "../../../shared/rules/cards.ts";
import type { Card, Move } from "../../../shared/rules/index.ts";

const PASS = "";

/** By seat, then by card. */
const COMMON_MOVES: readonly ReadonlyMap<string, Move>[] = [0, 1, 2, 3].map((seat) => {
  const frozen = (...cards: Card[]): Move => Object.freeze({ seat, cards: Object.freeze(cards) });
  return new Map([[PASS, frozen()], ...DECK.map((card) => [card, frozen(card)] as const)]);
});

/**
 * A move as a deal's history keeps it. Most are passes and singles, of which there are only 212, so all the
 * tables share those. That saves about 100 bytes a move.
 */
export function keptMove(seat: number, cards: readonly Card[]): Move {
  const common = cards.length <= 1 && COMMON_MOVES[seat].get(cards[0] ?? PASS);
  // A list that was built by `push` has room for 17; its copy has none to spare.
  return common || { seat, cards: cards.slice() };
}
