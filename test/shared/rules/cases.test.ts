import { describe, expect, test } from "vitest";
import {
  beats,
  describePlay,
  legalPlays,
  type PresetName,
  resolveRules,
  scoreDeal,
} from "../../../shared/rules/index.ts";
import { asSet, cards } from "./cards.ts";
import * as reference from "./reference.ts";
import cases from "./rule-cases.json" with { type: "json" };

// The reference answers the same cases, so that it can be trusted in the property tests.
describe("worked cases", () => {
  test.each(cases.beats)("$rules: $play beats $toBeat: $beats", (known) => {
    const rules = resolveRules(known.rules as PresetName);
    expect(beats(rules, cards(known.play), cards(known.toBeat))).toBe(known.beats);
    expect(reference.beats(rules, cards(known.play), cards(known.toBeat))).toBe(known.beats);
  });

  test.each(cases.legalPlays)(
    "$rules: $hand has $count plays on $toBeat",
    ({ hand, toBeat, count, ...known }) => {
      const rules = resolveRules(known.rules as PresetName);
      const plays = legalPlays(rules, cards(hand), toBeat ? cards(toBeat) : null);
      const expected = reference
        .playsIn(rules, cards(hand))
        .filter((play) => !toBeat || reference.beats(rules, play, cards(toBeat)));
      expect(plays).toHaveLength(count);
      expect(asSet(plays)).toEqual(asSet(expected));
    },
  );

  test.each(cases.scoreDeal)("$rules: a deal scores $scores", ({ handsLeft, scores, ...known }) => {
    const rules = resolveRules(known.rules as PresetName);
    expect(scoreDeal(rules, handsLeft.map(cards))).toEqual(scores);
    expect(reference.scores(rules, handsLeft.map(cards), handsLeft.indexOf(""), null)).toEqual(scores);
  });
});

describe("the plays in a whole deck", () => {
  test.each([
    ["standard", 19_898],
    ["hong-kong", 19_898],
    ["taiwan", 14_738],
    ["pusoy-dos", 18_878],
    ["capsa", 20_918],
  ] as const)("%s has %i, with no repeats", (preset, count) => {
    const plays = legalPlays(resolveRules(preset), reference.FULL_DECK, null);
    expect(plays).toHaveLength(count);
    expect(new Set(asSet(plays)).size).toBe(count);
  });

  test("each kind has its known count", () => {
    const rules = resolveRules({ fourCardPlays: true });
    const counts: Record<string, number> = {};
    for (const play of legalPlays(rules, reference.FULL_DECK, null)) {
      const kind = String(describePlay(rules, play)?.kind);
      counts[kind] = (counts[kind] ?? 0) + 1;
    }
    expect(counts).toEqual({
      single: 52,
      pair: 78,
      triple: 52,
      "two-pair": 2808,
      quads: 13,
      straight: 10_200,
      flush: 5108,
      "full-house": 3744,
      "quads-with-kicker": 624,
      "straight-flush": 40,
    });
  });
});
