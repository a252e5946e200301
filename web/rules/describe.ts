import { RANKS } from "../../shared/rules/cards.ts";
import type { Card, PlayKind, Rules } from "../../shared/rules/index.ts";
import { describePlay } from "../../shared/rules/index.ts";
import { runsOf } from "../../shared/rules/ladders.ts";
import { factorOf, handSize } from "../../shared/rules/penalties.ts";
import type { Translate } from "../i18n/translate.ts";

const EXAMPLES = [
  "9H",
  "7C 7S",
  "QD QC QH",
  "5D 5H JC JS",
  "8D 8C 8H 8S",
  "5C 6D 7S 8H 9C",
  "4H 7H 9H JH KH",
  "KD KC KS 4D 4S",
  "6D 6C 6H 6S JD",
  "7S 8S 9S TS JS",
];

/** One play of each kind that these rules allow, low to high. */
export function examplePlays(rules: Rules): { kind: PlayKind; cards: Card[] }[] {
  return EXAMPLES.flatMap((example) => {
    const cards = example.split(" ") as Card[];
    const play = describePlay(rules, cards);
    return play ? [{ kind: play.kind, cards }] : [];
  });
}

const RUN_NAMES: Readonly<Record<string, string>> = { "345A2": "A2345", "34562": "23456" };

/** Such as "A2345 < 23456 < 34567 … 10JQKA", read from the engine's own ladder. */
export function ladderText(ladder: Rules["straights"]): string {
  const runs = runsOf(ladder);
  return runs
    .map(({ ranks, rung }, index) => {
      const held = RANKS.filter((_, rank) => ranks & (1 << rank)).join("");
      if (held === "TJQKA") return " … 10JQKA";
      if (held !== "34567" && !held.includes("2")) return "";
      const sign = index === 0 ? "" : runs[index - 1].rung === rung ? " = " : " < ";
      return sign + (RUN_NAMES[held] ?? held);
    })
    .join("");
}

const SUIT_SIGNS: Readonly<Record<string, string>> = { D: "♢", C: "♣", H: "♡", S: "♠" };

// The selector after each sign keeps a phone from drawing it as an emoji.
export const suitOrderText = (order: string): string =>
  [...order].map((suit) => `${SUIT_SIGNS[suit]}\ufe0e`).join(" < ");

const sentences = (...list: (string | false)[]) => list.filter((sentence) => sentence !== false);

/** The rules of one table in sentences, by topic. An option that is not in force says nothing. */
export function describeRules(t: Translate, rules: Rules, seats: number) {
  const cardsLeft = Array.from({ length: handSize(seats) + (seats === 3 ? 1 : 0) }, (_, index) => index + 1);
  const steps = cardsLeft.filter((n) => factorOf(rules, seats, n) !== factorOf(rules, seats, n - 1));
  return {
    goal: sentences(t("rules.goal", { n: handSize(seats) }), seats === 3 && t("rules.spare")),
    turns: sentences(
      t(`opening.${rules.opening}`),
      t("rules.turn"),
      t(rules.passLocksOut ? "rule.passLocksOut" : "rule.passReturns"),
      t("rules.clear"),
      rules.lastCard !== "off" && t(`lastCard.${rules.lastCard}`),
      rules.laterDeals === "winner" && t("laterDeals.winner"),
      rules.dragon && seats === 4 && t("rule.dragon"),
    ),
    plays: sentences(
      t("rules.small"),
      rules.fourCardPlays && t("rule.fourCardPlays"),
      t(rules.mixedFives ? "rule.mixedFives" : "rule.sameFives"),
      `${t("option.straights")}: ${ladderText(rules.straights)}`,
      t(`flushes.${rules.flushes}`),
      t("rules.fullHouse"),
      t(`straightFlushes.${rules.straightFlushes}`),
      rules.bombs && t("rule.bombs"),
    ),
    scoring: sentences(
      t("rules.penalty"),
      ...steps.map((n) => t("rules.multiplier", { n, factor: factorOf(rules, seats, n) })),
      rules.twosDouble && t("rule.twosDouble"),
      t(`settlement.${rules.settlement}`),
      t("rules.match"),
    ),
  };
}
