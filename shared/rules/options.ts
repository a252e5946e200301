import { SUITS, type Suit } from "./cards.ts";

type Orders<Left extends string, Next = Left> = [Left] extends [never]
  ? ""
  : Next extends string
    ? `${Next}${Orders<Exclude<Left, Next>>}`
    : never;

/** The four suits, low to high. */
export type SuitOrder = Orders<Suit>;

function orders(suits: readonly string[]): string[] {
  if (suits.length === 0) return [""];
  return suits.flatMap((first) => orders(suits.filter((suit) => suit !== first)).map((rest) => first + rest));
}

/** The choices of every option but `multipliers`, which is a list. The standard choice comes first. */
export const RULE_OPTIONS = {
  suitOrder: orders(SUITS) as readonly SuitOrder[],
  straights: ["natural", "twos-high", "taiwan", "rank-order", "twos-tied", "no-twos"],
  flushes: ["suit-first", "top-card", "poker", "none"],
  straightFlushes: ["rank-first", "suit-first"],
  triples: [true, false],
  quadsWithKicker: [true, false],
  fourCardPlays: [false, true],
  mixedFives: [true, false],
  bombs: [false, true],
  passLocksOut: [false, true],
  opening: ["include", "alone"],
  laterDeals: ["lowest-card", "winner"],
  lastCard: ["off", "enforced", "pays-all"],
  dragon: [false, true],
  twosDouble: [false, true],
  settlement: ["winner-collects", "pairwise"],
} as const;

export type Multiplier = readonly [fromCardsLeft: number, factor: number];

/** Every option, spelled out. */
export type Rules = {
  readonly [Option in keyof typeof RULE_OPTIONS]: (typeof RULE_OPTIONS)[Option][number];
} & { readonly multipliers: readonly Multiplier[] };
