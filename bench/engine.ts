// The simulator's speed and memory, measured on the built command with its start-up included.
// --scaling measures two workers against one instead, and --memory a short run against a long one.
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { count, textTable } from "../cli/simulation/format.ts";

const RANDOM = "random,random,random,random";
const REPORT_USAGE = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())));`;

function measure(bots: string, deals: number, ...flags: string[]) {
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
  const output = execFileSync(process.execPath, [...args, ...flags], { encoding: "utf8" });
  const seconds = (performance.now() - startMs) / 1000;
  const usage: NodeJS.ResourceUsage = JSON.parse(output.trim().split("\n")[1]);
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return {
    perCpuSecond: deals / cpuSeconds,
    perSecond: deals / seconds,
    peakMiB: Math.round(usage.maxRSS / 1024),
  };
}

function speeds(): string {
  const runs: [bots: string, deals: number, ...flags: string[]][] = [
    [RANDOM, 2_000_000],
    ["greedy,greedy,greedy,greedy", 500_000],
    ["heuristic,heuristic,heuristic,heuristic", 30_000],
    ["expert,expert,expert,expert", 5000],
    [RANDOM, 500, "--through-server"],
  ];
  const rows = runs.map(([bots, deals, ...flags]) => {
    const { perCpuSecond } = measure(bots, deals, "--workers", "1", ...flags);
    return [[`4 × ${bots.split(",")[0]}`, ...flags].join(" "), count(deals), count(Math.round(perCpuSecond))];
  });
  return textTable([["Bots", "Deals", "Deals per CPU second"], ...rows]);
}

function scaling(): string {
  const [one, two] = ["1", "2"].map((workers) => measure(RANDOM, 4_000_000, "--workers", workers).perSecond);
  const rates = `${count(Math.round(one))} deals a second with one worker, ${count(Math.round(two))} with two`;
  return `${rates}: ${(two / one).toFixed(2)} times as many`;
}

function memory(): string {
  const runs = [100_000, 10_000_000].map((deals) => ({ deals, ...measure(RANDOM, deals, "--workers", "2") }));
  const rows = runs.map((run) => [
    count(run.deals),
    String(run.peakMiB),
    count(Math.round(run.perCpuSecond)),
  ]);
  return textTable([["Deals, two workers", "Peak MiB", "Deals per CPU second"], ...rows]);
}

const chosen = process.argv.includes("--scaling")
  ? scaling
  : process.argv.includes("--memory")
    ? memory
    : speeds;
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log(chosen());
