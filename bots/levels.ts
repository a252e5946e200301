import { BOT_LEVELS, type BotLevel } from "../shared/protocol/constants.ts";
import { show } from "../shared/rules/errors.ts";
import type { Bot } from "./bot.ts";
import { greedy } from "./strategies/greedy.ts";
import { createHeuristic } from "./strategies/heuristic.ts";
import { random } from "./strategies/random.ts";

/** The bot of a level. Only `expert` has to be loaded, and comes as a promise. */
export function botOfLevel(level: BotLevel): Bot | Promise<Bot> {
  switch (level) {
    case "random":
      return random;
    case "greedy":
      return greedy;
    case "heuristic":
      return createHeuristic();
    case "expert":
      return networkBot();
    default:
      throw new RangeError(`Unknown bot level ${show(level)}; choose from ${BOT_LEVELS.join(", ")}`);
  }
}

/** Plays by the weights in `file`, or by the expert's own. */
export async function networkBot(file?: string): Promise<Bot> {
  const { loadExpertNetwork } = await import("./expert/node.ts");
  const expert = await loadExpertNetwork(file);
  return (state, moves) => expert.choose(state, moves);
}
