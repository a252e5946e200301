import { randomInt } from "node:crypto";
import { DECK, Deal, dealHands } from "../shared/rules/deal.ts";
import { resolveRules } from "../shared/rules/index.ts";

export const RULES = resolveRules("standard");

export function newDeal(): Deal {
  const rest = [...DECK];
  const deck = DECK.map(() => rest.splice(randomInt(rest.length), 1)[0]);
  return new Deal(RULES, dealHands(RULES, deck, 4), null);
}
