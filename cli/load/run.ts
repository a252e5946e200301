import { stoppable } from "../interrupt.ts";
import { UsageError } from "../usage-error.ts";
import { bigtwoTables, PLACEMENTS, TURN_SECONDS } from "./bigtwo-table.ts";
import { LoadGenerator } from "./generator.ts";
import {
  describeErrors,
  describeProgress,
  describeReport,
  type LoadReport,
  openingBottlenecks,
  reportOf,
} from "./report.ts";

export interface LoadFlags {
  /** WebSocket endpoints. */
  url: string[];
  spread: keyof typeof PLACEMENTS;
  tables: number;
  rate: number;
  seconds: number;
}

/** Opens the tables, plays and leaves. Throws if no table opens. */
export async function runLoad(
  { url: urls, spread, tables, rate, seconds }: LoadFlags,
  say: (progress: string) => void,
  signal?: AbortSignal,
): Promise<LoadReport> {
  const leastRate = Math.ceil((2 * tables) / TURN_SECONDS);
  if (rate < leastRate) {
    throw new UsageError(`${tables} tables need a --rate of ${leastRate} or more, or their turns time out`);
  }
  const generator = new LoadGenerator(bigtwoTables(urls, PLACEMENTS[spread]), { signal });
  try {
    say(`Opening ${tables} tables at ${urls.join(", ")}`);
    const openingErrors = await generator.open(tables, (open) => open % 250 === 0 && say(`${open} are open`));
    if (generator.tables === 0) {
      const advice = openingBottlenecks(openingErrors)[0]?.message ?? "Is a bigtwo server running there?";
      throw new Error(`No table opened at ${urls.join(", ")} (${describeErrors(openingErrors)}). ${advice}`);
    }
    const result = await generator.play({
      rate: (rate * generator.tables) / tables,
      seconds,
      onProgress: (soFar) => say(describeProgress(soFar)),
    });
    return reportOf({ asked: { tables, rate, seconds }, tables: generator.tables, openingErrors, ...result });
  } finally {
    await generator.close();
  }
}

export async function loadCommand(flags: LoadFlags & { json?: true }): Promise<void> {
  const report = await stoppable((signal) => runLoad(flags, console.error, signal));
  console.log(flags.json ? JSON.stringify(report) : describeReport(report));
  if (Object.keys({ ...report.errors, ...report.openingErrors }).length > 0) process.exitCode = 1;
}
