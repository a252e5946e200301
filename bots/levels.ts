import type { BotLevel } from "../shared/protocol/constants.ts";
import type { Bot } from "./bot.ts";
import { greedy } from "./strategies/greedy.ts";
import { createHeuristic } from "./strategies/heuristic.ts";
import { random } from "./strategies/random.ts";

/** The bot of a level. Only `expert` has to be loaded, and comes as a promise. */
export function botOfLevel(level: BotLevel): Bot | Promise<Bot> {
  if (level === "random") return random;
  if (level === "greedy") return greedy;
  return createHeuristic();
}
