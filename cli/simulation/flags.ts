import type { Command } from "commander";
import { DEFAULT_SEED, MAX_DEALS } from "../../bots/sim/limits.ts";
import { wholeNumber } from "../options.ts";

const MAX_WORKERS = 256;

export interface RunFlags {
  bots: string;
  deals: number;
  rules: string;
  seed: number;
  workers?: number;
  timeoutMs: number;
  json?: boolean;
}

export function withTimeoutFlag(command: Command): Command {
  return command.option(
    "--timeout-ms <n>",
    "how long a bot of your own may take over a move",
    wholeNumber(1, 86_400_000),
    10_000,
  );
}

/** The flags that `sim` and `arena` share. */
export function withRunFlags(command: Command, dealsHelp: string): Command {
  return withTimeoutFlag(
    command
      .option(
        "--deals <n>",
        `${dealsHelp}; each shuffle is played once per seat`,
        wholeNumber(1, MAX_DEALS),
        12_000,
      )
      .option("--rules <rules>", "a preset, JSON, or a file that holds either", "standard")
      .option(
        "--seed <n>",
        "the same seed gives the same result",
        wholeNumber(0, Number.MAX_SAFE_INTEGER),
        DEFAULT_SEED,
      )
      .option(
        "--workers <n>",
        "threads (default: up to one per core, or 1 with a bot of your own)",
        wholeNumber(1, MAX_WORKERS),
      ),
  ).option("--json", "print the result as one JSON object");
}
