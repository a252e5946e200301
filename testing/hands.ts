import { type Card, isCard } from "../shared/rules/index.ts";

/** By seat. A hand is a list of cards, or text such as `"3D 4C 2S"`; it may be shorter than a real one. */
export type Hands = readonly (string | readonly Card[])[];

export function readHands(hands: Hands): Card[][] {
  if (!Array.isArray(hands) || hands.length < 2 || hands.length > 4) {
    throw new TypeError("hands must list 2 to 4 hands, one for each seat");
  }
  const seen = new Set<string>();
  return hands.map((hand: Hands[number], seat) => {
    const cards = typeof hand === "string" ? hand.split(/\s+/).filter(Boolean) : [...hand];
    if (cards.length === 0) throw new TypeError(`hands[${seat}] is empty`);
    for (const card of cards) {
      if (!isCard(card)) throw new TypeError(`hands[${seat}]: ${card} is not a card such as 3D, TS or 2H`);
      if (seen.has(card)) throw new TypeError(`hands[${seat}]: ${card} is dealt twice`);
      seen.add(card);
    }
    return cards as Card[];
  });
}
