import { classify, keyBeats } from "./classify.ts";
import type { CompiledRules } from "./compile.ts";
import { kindName, kindOf, NOT_A_PLAY, PASS, PLAY_KINDS, type PlayKind, sizeOf } from "./kinds.ts";
import { trySet } from "./notation.ts";
import type { DealState } from "./state.ts";

export interface Refusal {
  code:
    | "cards_not_held"
    | "not_a_play"
    | "too_low"
    | "must_include_lowest"
    | "must_lead"
    | "must_play_highest";
  /** For the player. It names no card, so it is safe in a log. */
  message: string;
}

const KIND_WORDS: Record<PlayKind, string> = {
  single: "single",
  pair: "pair",
  triple: "triple",
  "two-pair": "two pair",
  quads: "four of a kind",
  straight: "straight",
  flush: "flush",
  "full-house": "full house",
  "quads-with-kicker": "four of a kind with a fifth card",
  "straight-flush": "straight flush",
};

/** Why the seat to act may not make this move (a pass is `[]`), or null if it may. */
export function refusalOf(state: DealState, cards: readonly string[]): Refusal | null {
  const { rules, seat, toBeat } = state;
  const set = trySet(rules, cards);
  if (!set || set.lo & ~state.lo[seat] || set.hi & ~state.hi[seat]) {
    return { code: "cards_not_held", message: "You can only play cards from your hand, each one once." };
  }
  const key = cards.length === 0 ? PASS : classify(rules, set.lo, set.hi);
  if (key === NOT_A_PLAY) return { code: "not_a_play", message: whyNotAPlay(rules) };
  if (key === PASS && toBeat === PASS)
    return { code: "must_lead", message: "It is your lead, so you cannot pass." };
  if (key !== PASS && !keyBeats(rules, key, toBeat))
    return { code: "too_low", message: whyTooLow(key, toBeat) };
  if (state.breaksOpening(key, set.lo, set.hi)) {
    const must =
      rules.options.opening === "alone" ? "be your lowest card, alone" : "include your lowest card";
    return { code: "must_include_lowest", message: `The first play must ${must}.` };
  }
  if (state.breaksLastCard(key)) {
    const must =
      key === PASS ? "you cannot pass while you can beat this single" : "a single must be your highest card";
    return { code: "must_play_highest", message: `The next player has one card left, so ${must}.` };
  }
  return null;
}

function whyNotAPlay(rules: CompiledRules): string {
  const inUse = PLAY_KINDS.filter((_, index) => rules.answers[PASS] & (2 << index));
  return `Those cards do not make a play. This table allows: ${inUse.map((kind) => KIND_WORDS[kind]).join(", ")}.`;
}

function whyTooLow(key: number, toBeat: number): string {
  const onTable = KIND_WORDS[kindName(toBeat)];
  const size = sizeOf(toBeat);
  if (sizeOf(key) !== size)
    return `Play ${size} ${size === 1 ? "card" : "cards"} to beat the ${onTable} on the table.`;
  if (kindOf(key) === kindOf(toBeat)) return `That is too low: the ${onTable} on the table is higher.`;
  if (key > toBeat) return `At this table a ${onTable} must be answered with a higher ${onTable}.`;
  return `Your ${KIND_WORDS[kindName(key)]} ranks below the ${onTable} on the table.`;
}
