import { DECK } from "../../../shared/rules/cards.ts";
import type { Card, Move } from "../../../shared/rules/index.ts";

/** A move in 32 bits: two for the seat, then six for each card. As an object it would take up to 150 bytes. */
export type PackedMove = number;

const SEAT_BITS = 2;
const CARD_BITS = 6;
/** From 1, so that 0 ends the list. */
const CARD_CODES = new Map(DECK.map((card, index) => [card, index + 1]));

export function packMove(seat: number, cards: readonly Card[]): PackedMove {
  let codes = 0;
  for (let at = cards.length - 1; at >= 0; at--)
    codes = (codes << CARD_BITS) | (CARD_CODES.get(cards[at]) ?? 0);
  return (codes << SEAT_BITS) | seat;
}

export function unpackMove(packed: PackedMove): Move {
  const cards: Card[] = [];
  for (let codes = packed >>> SEAT_BITS; codes > 0; codes >>= CARD_BITS) {
    cards.push(DECK[(codes % 2 ** CARD_BITS) - 1]);
  }
  return { seat: packed & (2 ** SEAT_BITS - 1), cards };
}
