import type { Command } from "commander";
import { BOT_CHOICES } from "./bot-spec.ts";
import { withRunFlags } from "./simulation/flags.ts";

export function addSim(program: Command): void {
  const command = program
    .command("sim")
    .description("play bots against each other")
    .option("--bots <list>", `two to four of ${BOT_CHOICES}`, "heuristic,greedy,greedy,greedy");
  withRunFlags(command, "deals to play")
    .option("--record <file>", "write each deal as a line of JSON that the replay page opens")
    .option("--through-server", "play through the lobby and table actors, in place of the direct loop")
    .action(async (flags) => (await import("./simulation/run-sim.ts")).runSim(flags));
}
