// The engine's edge: card strings to bit masks and back.
import { type CardSet, cardHi, cardLo, LO_CARDS, lowestBit } from "./bits.ts";
import type { Card } from "./cards.ts";
import type { CompiledRules } from "./compile.ts";
import { show } from "./errors.ts";

/** Null if a card is unknown or repeated. */
export function trySet(rules: CompiledRules, cards: readonly string[]): CardSet | null {
  let lo = 0;
  let hi = 0;
  for (const name of cards) {
    const card = rules.numbers.get(name);
    if (card === undefined || lo & cardLo(card) || hi & cardHi(card)) return null;
    lo |= cardLo(card);
    hi |= cardHi(card);
  }
  return { lo, hi };
}

export function toSet(rules: CompiledRules, cards: readonly string[]): CardSet {
  if (!Array.isArray(cards)) throw new TypeError(`Cards are a list such as ["3D","TS"], not ${show(cards)}`);
  const set = trySet(rules, cards);
  if (set) return set;
  for (const card of cards) {
    if (!rules.numbers.has(card)) {
      throw new TypeError(
        `${show(card)} is not a card: write a rank (3456789TJQKA2) and a suit (DCHS), as in "TS"`,
      );
    }
  }
  throw new TypeError(`The card ${cards.find((card, index) => cards.indexOf(card) < index)} is listed twice`);
}

/** Low to high. */
export function toCards(rules: CompiledRules, lo: number, hi: number): Card[] {
  const cards: Card[] = [];
  for (let rest = lo; rest; rest &= rest - 1) cards.push(rules.cards[lowestBit(rest)]);
  for (let rest = hi; rest; rest &= rest - 1) cards.push(rules.cards[LO_CARDS + lowestBit(rest)]);
  return cards;
}
