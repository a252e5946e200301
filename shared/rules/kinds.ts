// A play's *key* is one integer: its kind, then its strength within that kind. Keys therefore sort
// plays by size, kind and strength. The key of a pass, and of a clear table, is 0.

export const PLAY_KINDS = [
  "single",
  "pair",
  "triple",
  "two-pair",
  "quads",
  "straight",
  "flush",
  "full-house",
  "quads-with-kicker",
  "straight-flush",
] as const;
export type PlayKind = (typeof PLAY_KINDS)[number];

export const PASS = 0;
export const SINGLE = 1;
export const PAIR = 2;
export const TRIPLE = 3;
export const TWO_PAIR = 4;
export const QUADS = 5;
export const STRAIGHT = 6;
export const FLUSH = 7;
export const FULL_HOUSE = 8;
export const QUADS_WITH_KICKER = 9;
export const STRAIGHT_FLUSH = 10;
/** In place of a key, for cards that make no play. */
export const NOT_A_PLAY = -1;

export const keyOf = (kind: number, strength: number): number => (kind << 16) | strength;
export const kindOf = (key: number): number => key >> 16;
/** The highest card of a play of up to four cards; the rank of a full house or of quads with a kicker. */
export const strengthOf = (key: number): number => key & 0xffff;

/** How many cards the play with this key has. */
export function sizeOf(key: number): number {
  const kind = kindOf(key);
  return kind <= TWO_PAIR ? kind : kind === QUADS ? 4 : 5;
}

export const kindName = (key: number): PlayKind => PLAY_KINDS[kindOf(key) - 1];
