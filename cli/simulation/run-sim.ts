import { type SimResult, SimTally } from "../../bots/sim/tally.ts";
import { parseBots } from "../bot-spec.ts";
import { readRules } from "../read-rules.ts";
import type { RunFlags } from "./flags.ts";
import { count, describeRules, error, percent, signed, textTable } from "./format.ts";
import { OutputFile } from "./output-file.ts";
import type { Plan } from "./plan.ts";
import { runPlan } from "./run.ts";

export interface SimFlags extends RunFlags {
  record?: string;
  throughServer?: boolean;
}

export async function runSim(flags: SimFlags): Promise<void> {
  const bots = parseBots(flags.bots, 2, 4);
  const rules = readRules(flags.rules);
  const file = flags.record === undefined ? null : new OutputFile(flags.record);
  const plan: Plan = { ...flags, bots, lineups: [[...bots.keys()]], rules, record: file !== null };
  const tally = new SimTally(bots.map((bot) => bot.name));
  await runPlan(plan, ({ outcomes, lines }) => {
    tally.add(outcomes[0]);
    file?.write(lines);
  }).finally(() => file?.close());
  console.log(flags.json ? JSON.stringify(tally.result()) : asText(tally.result(), plan));
}

function asText({ deals, bots }: SimResult, { rules, seed }: Plan): string {
  const rows = bots.map((bot) => [bot.name, signed(bot.meanScore), error(bot), percent(bot.winRate)]);
  const table = textTable([["Bot", "Mean score", "Standard error", "Wins"], ...rows]);
  return `${table}\n\nDeals: ${count(deals)}. Rules: ${describeRules(rules)}. Seed: ${seed}.`;
}
