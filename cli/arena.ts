import type { Command } from "commander";
import { BOT_LEVELS } from "../shared/protocol/constants.ts";
import { BOT_CHOICES } from "./bot-spec.ts";
import { wholeNumber } from "./options.ts";
import { withRunFlags } from "./simulation/flags.ts";

export function addArena(program: Command): void {
  const command = program
    .command("arena")
    .description("rank bots in a round robin on the same deals")
    .option("--bots <list>", `two or more of ${BOT_CHOICES}`, BOT_LEVELS.join(","))
    .option("--seats <n>", "seats at each table", wholeNumber(2, 4), 4);
  withRunFlags(command, "deals per pairing")
    .option("--html <file>", "also write a report with a chart")
    .action(async (flags) => (await import("./simulation/run-arena.ts")).runArena(flags));
}
