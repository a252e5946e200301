import { Console } from "node:console";
import { randomInt } from "node:crypto";
import { runInNewContext } from "node:vm";
import { playerOf, strategyOf } from "../../bots/adapters.ts";
import { cardsAt, choicesIn } from "../../bots/bot.ts";
import { SeededDice } from "../../bots/dice.ts";
import { answerWithin, killGroup, silenceFault } from "../../bots/outside/program.ts";
import { BotError, type Strategy } from "../../bots/strategy.ts";
import type { Position } from "../../shared/rules/index.ts";
import { type BotSpec, parseBot } from "../bot-spec.ts";
import { interruptible } from "../interrupt.ts";
import { type OpenBot, openBot } from "../open-bot.ts";
import { UsageError } from "../usage-error.ts";

export interface BotFlags {
  level: string;
  url?: string;
  table?: string;
  name?: string;
  botDelayMs: number;
  stdio?: boolean;
  seed?: number;
  timeoutMs: number;
}

export async function runBot(flags: BotFlags): Promise<void> {
  const { url, seed = randomInt(2 ** 32) } = flags;
  const spec = parseBot(flags.level);
  if (!flags.stdio && url === undefined) throw new UsageError("Give either --url and --table, or --stdio");
  // What a strategy prints must not be taken for an answer.
  if (flags.stdio) globalThis.console = new Console(process.stderr);
  const opened = await openBot(spec, flags.timeoutMs);
  const strategy = timed(opened, flags.timeoutMs);
  const dice = new SeededDice(seed);
  const killProgram = () => killGroup(opened.program?.pid ?? 0);
  process.on("exit", killProgram);
  await interruptible(async (signal) => {
    try {
      if (url === undefined) {
        await (await import("./answer-stdin.ts")).answerStdin(spec.name, strategy, dice, signal);
      } else {
        const choose = (position: Position) => chooseMove(spec.name, strategy, position, dice);
        const guest = { ...flags, url, name: flags.name ?? defaultName(spec), choose };
        await (await import("./play-at-table.ts")).playAtTable(guest, signal);
      }
    } catch (error) {
      throw error instanceof BotError ? new BotError(`${error.message}\nSeed ${seed}.`) : error;
    } finally {
      await opened.program?.close();
      process.off("exit", killProgram);
    }
  });
}

/** Never the path or the command, which are nobody else's business. */
const defaultName = (spec: BotSpec): string => (spec.kind === "level" ? `${spec.level} bot` : "guest bot");

async function chooseMove(name: string, strategy: Strategy, position: Position, dice: SeededDice) {
  const { state, moves } = choicesIn(position);
  return cardsAt(state, moves, await playerOf(name, strategy, position.deal)(state, moves, dice));
}

function timed(opened: OpenBot, timeoutMs: number): Strategy {
  if ("bot" in opened) return strategyOf(opened.bot);
  if (opened.program) return opened.strategy;
  return (turn, random) => {
    try {
      // A timer cannot break into an endless loop, but the timeout of `vm` can.
      const answer = runInNewContext(
        "ask()",
        { ask: () => opened.strategy(turn, random) },
        { timeout: timeoutMs },
      );
      return answerWithin(timeoutMs, answer);
    } catch (error) {
      const isLate = (error as NodeJS.ErrnoException | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      throw isLate ? new BotError(silenceFault(timeoutMs)) : error;
    }
  };
}
