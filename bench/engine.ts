// The simulator's speed and memory, measured on the built command with its start-up included.
// --scaling measures two workers against one instead, and --memory a short run against a long one.
import { execFile } from "node:child_process";
import { cpus } from "node:os";
import { promisify } from "node:util";
import { count, textTable } from "../cli/simulation/format.ts";
import { describe, ratiosOf } from "./figures.ts";

const ROUNDS = 5;
const DEALS_PER_WORKER = 2_000_000;
const RANDOM = "random,random,random,random";
const REPORT_USAGE = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())));`;

async function measure(bots: string, deals: number, ...flags: string[]) {
  const args = [
    "--import",
    REPORT_USAGE,
    "dist/cli/main.js",
    "sim",
    "--json",
    "--bots",
    bots,
    "--deals",
    String(deals),
  ];
  const startMs = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, [...args, ...flags]);
  const seconds = (performance.now() - startMs) / 1000;
  const usage: NodeJS.ResourceUsage = JSON.parse(stdout.trim().split("\n")[1]);
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return {
    perCpuSecond: deals / cpuSeconds,
    perSecond: deals / seconds,
    peakMiB: Math.round(usage.maxRSS / 1024),
  };
}

async function speeds(): Promise<string> {
  const runs: [bots: string, deals: number, ...flags: string[]][] = [
    [RANDOM, 1_000_000],
    ["greedy,greedy,greedy,greedy", 500_000],
    ["heuristic,heuristic,heuristic,heuristic", 30_000],
    ["expert,expert,expert,expert", 5000],
    [RANDOM, 500, "--through-server"],
  ];
  const rates = runs.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [bots, deals, ...flags]] of runs.entries()) {
      rates[index].push((await measure(bots, deals, "--workers", "1", ...flags)).perCpuSecond);
    }
  }
  const rows = runs.map(([bots, deals, ...flags], index) => [
    [`4 × ${bots.split(",")[0]}`, ...flags].join(" "),
    count(deals),
    describe(rates[index]),
  ]);
  return textTable([["Bots", "Deals", "Deals per CPU second"], ...rows]);
}

/** Two separate processes show the most that this machine's second core can add. */
async function scaling(): Promise<string> {
  const rateOf = async (workers: number): Promise<number> =>
    (await measure(RANDOM, workers * DEALS_PER_WORKER, "--workers", String(workers))).perSecond;
  const [one, two, apart]: number[][] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    two.push(await rateOf(2));
    one.push(await rateOf(1));
    const [first, second] = await Promise.all([rateOf(1), rateOf(1)]);
    apart.push(first + second);
  }
  const row = (label: string, rates: number[]) => [label, describe(rates), describe(ratiosOf(rates, one), 2)];
  return textTable([
    ["", "Deals a second", "Times one worker"],
    row("One worker", one),
    row("Two workers", two),
    row("Two processes", apart),
  ]);
}

async function memory(): Promise<string> {
  const rows = [["Deals, two workers", "Peak MiB", "Deals per CPU second"]];
  for (const deals of [100_000, 10_000_000]) {
    const { peakMiB, perCpuSecond } = await measure(RANDOM, deals, "--workers", "2");
    rows.push([count(deals), String(peakMiB), count(Math.round(perCpuSecond))]);
  }
  return textTable(rows);
}

const chosen = process.argv.includes("--scaling")
  ? scaling
  : process.argv.includes("--memory")
    ? memory
    : speeds;
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log(await chosen());
