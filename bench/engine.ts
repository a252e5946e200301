// The simulator's speed and memory, measured on the built command with its start-up included.
// With --scaling, also two workers against one, and memory at 100,000 deals against 10 million.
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
    ["greedy,greedy,greedy,greedy", 1_000_000],
    ["heuristic,heuristic,heuristic,heuristic", 50_000],
    ["expert,expert,expert,expert", 10_000],
    [RANDOM, 1000, "--through-server"],
  ];
  const rows = runs.map(([bots, deals, ...flags]) => {
    const { perCpuSecond } = measure(bots, deals, "--workers", "1", ...flags);
    return [[`4 × ${bots.split(",")[0]}`, ...flags].join(" "), count(deals), count(Math.round(perCpuSecond))];
  });
  return textTable([["Bots", "Deals", "Deals per CPU second"], ...rows]);
}

function scaling(): string {
  const [one, two] = ["1", "2"].map((workers) => measure(RANDOM, 4_000_000, "--workers", workers));
  const [short, long] = [100_000, 10_000_000].map((deals) => measure(RANDOM, deals, "--workers", "2"));
  return [
    `Deals a second: ${count(Math.round(one.perSecond))} with one worker, ${count(Math.round(two.perSecond))} with two`,
    `Ratio: ${(two.perSecond / one.perSecond).toFixed(2)}`,
    `Peak memory: ${short.peakMiB} MiB at 100,000 deals, ${long.peakMiB} MiB at 10 million`,
  ].join("\n");
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log(process.argv.includes("--scaling") ? scaling() : speeds());
