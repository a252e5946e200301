import type { BotLevel } from "../../shared/protocol/constants.ts";
import { type PresetName, type RulesInput, resolveRules } from "../../shared/rules/index.ts";
import { playerOf } from "../adapters.ts";
import { botOfLevel } from "../levels.ts";
import type { Strategy } from "../strategy.ts";
import { batchesOf } from "./batch.ts";
import { Dealer } from "./dealer.ts";
import { playDirectly } from "./direct.ts";
import { DEFAULT_SEED, MAX_DEALS } from "./limits.ts";
import { type SimResult, SimTally } from "./tally.ts";

const SHUFFLES_PER_BATCH = 1000;

export interface SimOptions {
  /** Two to four; as many as there are seats. */
  bots: readonly (BotLevel | Strategy)[];
  deals: number;
  rules?: PresetName | RulesInput;
  seed?: number;
}

/** Plays bots against each other in this thread, with the deals and the result of `bigtwo sim`. */
export async function simulate({
  bots,
  deals,
  rules = "standard",
  seed = DEFAULT_SEED,
}: SimOptions): Promise<SimResult> {
  requireWithin("The number of bots", bots.length, 2, 4);
  requireWithin("deals", deals, 1, MAX_DEALS);
  requireWithin("seed", seed, 0, Number.MAX_SAFE_INTEGER);
  const dealer = new Dealer(resolveRules(rules), bots.length, seed);
  const names = bots.map((bot) => (typeof bot === "function" ? bot.name || "strategy" : bot));
  const players = await Promise.all(
    bots.map((bot, place) => (typeof bot === "function" ? playerOf(names[place], bot) : botOfLevel(bot))),
  );
  const tally = new SimTally(names);
  for (const batch of batchesOf(deals, SHUFFLES_PER_BATCH * bots.length)) {
    tally.add(await playDirectly(dealer, { names, players }, batch));
  }
  return tally.result();
}

function requireWithin(what: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new RangeError(`${what} must be a whole number from ${min} to ${max}, not ${value}`);
}
