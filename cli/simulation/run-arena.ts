import { RoundRobin } from "../../bots/sim/round-robin.ts";
import { parseBots } from "../bot-spec.ts";
import { readRules } from "../read-rules.ts";
import { type ArenaResult, arenaHtml, arenaText } from "./arena-report.ts";
import type { RunFlags } from "./flags.ts";
import { OutputFile } from "./output-file.ts";
import { runPlan } from "./run.ts";

const MAX_BOTS = 16;

export interface ArenaFlags extends RunFlags {
  seats: number;
  html?: string;
}

export async function runArena(flags: ArenaFlags): Promise<void> {
  const { deals, seats, seed } = flags;
  const bots = parseBots(flags.bots, 2, MAX_BOTS);
  const rules = readRules(flags.rules);
  const file = flags.html === undefined ? null : new OutputFile(flags.html);
  try {
    const roundRobin = new RoundRobin(
      bots.map((bot) => bot.name),
      seats,
    );
    await runPlan({ ...flags, bots, lineups: roundRobin.lineups, rules }, ({ outcomes }) =>
      roundRobin.add(outcomes),
    );
    const result: ArenaResult = { deals, seats, seed, rules, bots: roundRobin.ranking() };
    console.log(flags.json ? JSON.stringify(result) : arenaText(result));
    file?.write(arenaHtml(result));
  } finally {
    file?.close();
  }
}
