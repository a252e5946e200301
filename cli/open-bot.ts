import type { Bot } from "../bots/bot.ts";
import { botOfLevel, networkBot } from "../bots/levels.ts";
import { BotProgram } from "../bots/outside/program.ts";
import { importStrategy } from "../bots/outside/strategy-file.ts";
import type { Strategy } from "../bots/strategy.ts";
import type { BotSpec } from "./bot-spec.ts";
import { UsageError } from "./usage-error.ts";

/** One of ours, or a user's strategy with the program behind it, if any, which must be closed. */
export type OpenBot = { bot: Bot; program?: undefined } | { strategy: Strategy; program?: BotProgram };

export async function openBot(spec: BotSpec, timeoutMs: number): Promise<OpenBot> {
  if (spec.kind === "level") return { bot: await botOfLevel(spec.level) };
  if (spec.kind === "exec") {
    const program = new BotProgram(spec.command, timeoutMs);
    return { strategy: program.strategy, program };
  }
  try {
    return spec.kind === "file"
      ? { strategy: await importStrategy(spec.file) }
      : { bot: await networkBot(spec.file) };
  } catch (error) {
    throw loadFailure(spec.name, error);
  }
}

/** Loading may compile TypeScript or read a model, so it gets longer than a move. */
export const loadLimitMs = (timeoutMs: number): number => Math.max(timeoutMs, 30_000);

export function loadFailure(name: string, error: unknown): UsageError {
  return new UsageError(`Cannot load the bot ${name}: ${error instanceof Error ? error.message : error}`);
}
