import type { LoadResult } from "./generator.ts";
import { SEATS } from "./table.ts";

const OUT_OF_SOCKETS = ["EMFILE", "ENFILE", "EADDRNOTAVAIL"];
const OVER_ADDRESS_LIMIT = ["http_429", "rate_limited"];
const DEFAULT_MESSAGES_PER_SECOND = 50;

export interface Bottleneck {
  cause: "generator" | "address-limit" | "message-limit";
  message: string;
}

export interface LoadRun extends LoadResult {
  asked: { tables: number; rate: number; seconds: number };
  /** How many opened. If fewer than asked, the rate was cut in proportion. */
  tables: number;
  openingErrors: Record<string, number>;
}

/** What `--json` prints. */
export interface LoadReport extends LoadRun {
  movesPerSecond: number;
  bottlenecks: Bottleneck[];
}

export function reportOf(run: LoadRun): LoadReport {
  const movesPerSecond = run.seconds > 0 ? Math.round((10 * run.moves) / run.seconds) / 10 : 0;
  return { ...run, movesPerSecond, bottlenecks: bottlenecksOf(run) };
}

/** Whatever held the run back, other than the server's speed. */
export function bottlenecksOf(run: LoadRun): Bottleneck[] {
  const found = openingBottlenecks(run.openingErrors);
  const { busy, latenessMs } = run.generator;
  if (busy > 0.9 || latenessMs.p99 > Math.max(5, run.latencyMs.p99 / 2)) {
    found.push({
      cause: "generator",
      message:
        `The generator fell behind (${Math.round(busy * 100)}% busy, p99 ${ms(latenessMs.p99)} late), and ` +
        "the latency includes that. Give it a core of its own, or share the tables among several generators.",
    });
  }
  if (run.asked.rate / run.asked.tables / SEATS > DEFAULT_MESSAGES_PER_SECOND) {
    found.push({
      cause: "message-limit",
      message:
        `Each player was to move over ${DEFAULT_MESSAGES_PER_SECOND} times a second, which a server slows ` +
        "down by default. Use more tables, or serve with --max-messages-per-second 0.",
    });
  }
  return found;
}

export function openingBottlenecks(errors: Record<string, number>): Bottleneck[] {
  const found: Bottleneck[] = [];
  if (OVER_ADDRESS_LIMIT.some((code) => code in errors)) {
    found.push({
      cause: "address-limit",
      message:
        "The server's per-address limit turned players away. For the test, serve with --max-connections-per-ip 0.",
    });
  }
  if (OUT_OF_SOCKETS.some((code) => code in errors)) {
    found.push({
      cause: "generator",
      message: `The generator ran out of sockets; a table takes ${SEATS}. Raise ulimit -n, or use more machines.`,
    });
  }
  return found;
}

export function describeErrors(errors: Record<string, number>): string {
  const counts = Object.entries(errors).map(([code, times]) => `${code} × ${count(times)}`);
  return counts.join(", ") || "none";
}

export function describeProgress({ seconds, moves, latencyMs, errors }: LoadResult): string {
  return `${seconds} s: ${count(moves)} moves, p99 ${ms(latencyMs.p99)}, errors: ${describeErrors(errors)}`;
}

export function describeReport(report: LoadReport): string {
  const { asked, tables, latencyMs: latency, skipped } = report;
  const rows = [
    ["Tables", `${count(tables)} of ${count(asked.tables)}, on ${count(tables * SEATS)} sockets`],
    tables < asked.tables && ["Not opened", describeErrors(report.openingErrors)],
    [
      "Moves",
      `${count(report.moves)} in ${report.seconds.toFixed(1)} s: ${count(report.movesPerSecond)} a second, of ${count(asked.rate)} asked`,
    ],
    skipped > 0 && ["Skipped", `${count(skipped)}, due at a table that was between deals or had broken`],
    [
      "Latency",
      `p50 ${ms(latency.p50)}, p90 ${ms(latency.p90)}, p99 ${ms(latency.p99)}, p99.9 ${ms(latency.p999)}, max ${ms(latency.max)}`,
    ],
    ["Errors", describeErrors(report.errors)],
    ...report.bottlenecks.map(({ message }) => ["Bottleneck", message]),
  ];
  return rows.flatMap((row) => (row ? [row[0].padEnd(12) + row[1]] : [])).join("\n");
}

const count = (value: number): string => value.toLocaleString("en");
const ms = (value: number): string => `${value.toFixed(1)} ms`;
