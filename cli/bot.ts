import { type Command, Option } from "commander";
import { BOT_CHOICES } from "./bot-spec.ts";
import { wholeNumber } from "./options.ts";
import { withTimeoutFlag } from "./simulation/flags.ts";

export function addBot(program: Command): void {
  const delay = new Option("--bot-delay-ms <n>", "pause before each move at a table")
    .env("BIGTWO_BOT_DELAY_MS")
    .argParser(wholeNumber(0, 600_000))
    .default(1000);
  const command = program
    .command("bot")
    .description("run one bot: at a table on a server, or answering JSON lines")
    .option("--level <name>", `one of ${BOT_CHOICES}`, "heuristic")
    .option("--url <url>", "the server's address, or an invite link; BOT_TOKEN signs the bot in")
    .option("--table <code>", "the invite code or ID of the table to join")
    .option("--name <name>", "the name that the table sees")
    .addOption(delay)
    .addOption(
      new Option("--stdio", "answer requests on stdin, a line each").conflicts(["url", "table", "name"]),
    )
    .option(
      "--seed <n>",
      "for its random choices (default: a random one)",
      wholeNumber(0, Number.MAX_SAFE_INTEGER),
    );
  withTimeoutFlag(command).action(async (flags) => (await import("./playing/run-bot.ts")).runBot(flags));
}
