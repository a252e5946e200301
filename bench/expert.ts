// The CPU time of one decision of the expert, in self-play, with the engine's share included.
import type { Bot } from "../bots/bot.ts";
import { loadExpertNetwork } from "../bots/expert/node.ts";
import { measure } from "../bots/train/measure.ts";
import { textTable } from "../cli/simulation/format.ts";
import { resolveRules } from "../shared/rules/index.ts";

const SHUFFLES = 1000;
const expert = await loadExpertNetwork();

async function timeDecisions(seats: number): Promise<string[]> {
  let turns = 0;
  let choices = 0;
  const bot: Bot = (state, moves) => {
    turns++;
    if (moves.length > 1) choices++;
    return expert.choose(state, moves);
  };
  const before = process.cpuUsage();
  await measure(bot, bot, { rules: resolveRules("standard"), seats }, SHUFFLES);
  const { user, system } = process.cpuUsage(before);
  return [String(seats), ...[turns, choices].map((count) => ((user + system) / count).toFixed(1))];
}

// The first run warms the compiler up.
await timeDecisions(4);
const rows = [await timeDecisions(4), await timeDecisions(3), await timeDecisions(2)];
console.log(textTable([["Seats", "µs per turn", "µs per turn with a choice"], ...rows]));
