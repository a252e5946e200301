import type { BotLevel } from "../shared/protocol/constants.ts";
import { strategyOf } from "./adapters.ts";
import { botOfLevel } from "./levels.ts";
import type { Strategy } from "./strategy.ts";

export type { BotLevel } from "../shared/protocol/constants.ts";
export { type SimOptions, simulate } from "./sim/simulate.ts";
export type { SimResult } from "./sim/tally.ts";
export { BotError, type Strategy, type Turn } from "./strategy.ts";

/** A built-in level as a strategy, for your own to fall back on or to learn from. */
export async function loadStrategy(level: BotLevel): Promise<Strategy> {
  return strategyOf(await botOfLevel(level));
}
