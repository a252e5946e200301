// A move as one number: its seat in the lowest place, and above that a digit in base 53 for each card.
import { type Card, DECK } from "../shared/rules/cards.ts";
import type { Move } from "../shared/rules/index.ts";

const SEATS = 4;
const BASE = DECK.length + 1;
const DIGITS: ReadonlyMap<Card, number> = new Map(DECK.map((card, index) => [card, index + 1]));

export function packMove({ seat, cards }: Move): number {
  return cards.reduceRight((packed, card) => packed * BASE + (DIGITS.get(card) ?? 0), 0) * SEATS + seat;
}

export function unpackMove(packed: number): Move {
  const cards: Card[] = [];
  for (let rest = Math.floor(packed / SEATS); rest > 0; rest = Math.floor(rest / BASE))
    cards.push(DECK[(rest % BASE) - 1]);
  return { seat: packed % SEATS, cards };
}
