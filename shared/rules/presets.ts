import type { Rules } from "./options.ts";

export const PRESETS = ["standard", "hong-kong", "taiwan", "pusoy-dos", "capsa"] as const;
export type PresetName = (typeof PRESETS)[number];

export function freezeRules(rules: Rules): Rules {
  for (const multiplier of rules.multipliers) Object.freeze(multiplier);
  Object.freeze(rules.multipliers);
  return Object.freeze(rules);
}

const STANDARD = freezeRules({
  suitOrder: "DCHS",
  straights: "natural",
  flushes: "suit-first",
  straightFlushes: "rank-first",
  triples: true,
  quadsWithKicker: true,
  fourCardPlays: false,
  mixedFives: true,
  bombs: false,
  passLocksOut: false,
  opening: "include",
  laterDeals: "lowest-card",
  lastCard: "off",
  dragon: false,
  multipliers: [
    [10, 2],
    [13, 3],
  ],
  twosDouble: false,
  settlement: "winner-collects",
});

const standardWith = (changes: Partial<Rules>): Rules => freezeRules({ ...STANDARD, ...changes });

export const PRESET_RULES: Readonly<Record<PresetName, Rules>> = {
  standard: STANDARD,
  "hong-kong": standardWith({
    straights: "twos-high",
    flushes: "poker",
    laterDeals: "winner",
    lastCard: "pays-all",
    multipliers: [
      [8, 2],
      [10, 3],
      [13, 4],
    ],
    settlement: "pairwise",
  }),
  taiwan: standardWith({
    suitOrder: "CDHS",
    straights: "taiwan",
    flushes: "none",
    triples: false,
    mixedFives: false,
    bombs: true,
    dragon: true,
    multipliers: [[10, 2]],
    twosDouble: true,
  }),
  "pusoy-dos": standardWith({
    suitOrder: "CSHD",
    straights: "rank-order",
    passLocksOut: true,
    multipliers: [],
  }),
  capsa: standardWith({ straights: "twos-tied", flushes: "top-card", passLocksOut: true, multipliers: [] }),
};
