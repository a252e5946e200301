/** Low to high. */
export const RANKS = ["3", "4", "5", "6", "7", "8", "9", "T", "J", "Q", "K", "A", "2"] as const;
/** Low to high in the standard game; the `suitOrder` option changes that. */
export const SUITS = ["D", "C", "H", "S"] as const;

export type Rank = (typeof RANKS)[number];
export type Suit = (typeof SUITS)[number];
export type Card = `${Rank}${Suit}`;

/** The 52 cards, from 3D to 2S. */
export const DECK: readonly Card[] = Object.freeze(
  RANKS.flatMap((rank) => SUITS.map((suit): Card => `${rank}${suit}`)),
);

const CARDS: ReadonlySet<unknown> = new Set(DECK);

export function isCard(value: unknown): value is Card {
  return CARDS.has(value);
}
