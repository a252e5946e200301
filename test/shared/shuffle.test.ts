import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DECK, dealHands } from "../../shared/rules/deal.ts";
import { resolveRules } from "../../shared/rules/index.ts";
import { commitmentTo, handsDealt, shuffledDeck, shuffleFault } from "../../shared/shuffle.ts";

const RULES = resolveRules("standard");
const SEED = "0123456789abcdef".repeat(4);
const ENTROPY = ["a".repeat(64), null, "5".repeat(64), null];
const SHUFFLE = { commitment: commitmentTo(SEED), seed: SEED, entropy: ENTROPY };
const hex = (number) => number.toString(16).padStart(64, "0");

// The values in the first two tests come from the Python program in docs/shuffle.md.

test("deals the test vector in the docs", () => {
  const page = readFileSync("docs/shuffle.md", "utf8");
  const hands = [...page.matchAll(/^seat \d +(.+)$/gm)].map(([, cards]) => cards.split(" "));
  expect(page).toContain(`commitment  ${commitmentTo(SEED)}`);
  expect(shuffledDeck(SEED, ENTROPY)).toEqual(hands.flat());
  expect(shuffleFault(RULES, SHUFFLE, hands)).toBeNull();
});

test("agrees with an independent program on 200 decks, at two to four seats", () => {
  const decks = Array.from({ length: 200 }, (_, n) => shuffledDeck(hex(n), Array(2 + (n % 3)).fill(null)));
  const digest = createHash("sha256").update(decks.map((deck) => deck.join(" ")).join("\n"));
  expect(digest.digest("hex")).toBe("15cc14377607e8be65115a228fddc00bfb6b8ae3b6e88342f4fea4a830fd1991");
});

test("under a fixed seed, one seat's entropy puts every card in every place equally often", () => {
  const expected = 200;
  const counts = Array(52 * 52).fill(0);
  for (let n = 0; n < 52 * expected; n++) {
    for (const [place, card] of shuffledDeck(SEED, [null, hex(n)]).entries())
      counts[place * 52 + DECK.indexOf(card)]++;
  }
  const chiSquare = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  // A fair shuffle gives 52 × 51, with a deviation of 74. This allows four.
  expect(Math.abs(chiSquare - 52 * 51)).toBeLessThan(4 * 74);
});

test("the seed, each value and the seat that it came from all change the deck", () => {
  const decks = [
    shuffledDeck(SEED, ENTROPY),
    shuffledDeck(hex(1), ENTROPY),
    shuffledDeck(SEED, ENTROPY.with(0, null)),
    shuffledDeck(SEED, ENTROPY.with(3, hex(0))),
    shuffledDeck(SEED, ENTROPY.toReversed()),
  ];
  expect(new Set(decks.map(String)).size).toBe(decks.length);
  for (const deck of decks) expect(deck.toSorted()).toEqual(DECK.toSorted());
});

test("names what is wrong with a shuffle", () => {
  const hands = dealHands(RULES, shuffledDeck(SEED, ENTROPY), 4);
  const swapped = hands.with(1, hands[1].with(0, hands[2][0])).with(2, hands[2].with(0, hands[1][0]));
  expect(shuffleFault(RULES, { ...SHUFFLE, seed: hex(1) }, hands)).toMatch(/commitment/);
  expect(shuffleFault(RULES, { ...SHUFFLE, entropy: ENTROPY.slice(1) }, hands)).toMatch(/per seat/);
  expect(shuffleFault(RULES, { ...SHUFFLE, entropy: ENTROPY.with(0, null) }, hands)).toMatch(/seat 0/);
  expect(shuffleFault(RULES, SHUFFLE, swapped)).toMatch(/seat 1/);
});

test("works the dealt hands back from the cards left and the moves", () => {
  const history = [
    { seat: 0, cards: ["3D"] },
    { seat: 1, cards: [] },
    { seat: 0, cards: ["5C", "5H"] },
  ];
  expect(handsDealt([[], ["2S"]], history)).toEqual([["3D", "5C", "5H"], ["2S"]]);
});
