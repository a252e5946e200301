import { alternate } from "./compare.ts";
import { CONTENDERS } from "./contenders.ts";
import { describe, markdownTable, number } from "./figures.ts";
import type { Workload } from "./round.ts";

export interface Scaling extends Omit<Workload, "tables"> {
  steps: number[];
  rounds: number;
}

/** No table moves more often than this, so that a small step stays under the server's message limit. */
const MAX_RATE_PER_TABLE = 10;

/** bigtwo and bare ws on more and more tables. The rate stays the same, so that only the count differs. */
export async function scale({ steps, rounds, rate, ...timing }: Scaling): Promise<string> {
  const entrants = steps.flatMap((tables) =>
    [CONTENDERS.bigtwo, CONTENDERS.ws].map((contender) => ({
      contender,
      workload: { ...timing, tables, rate: Math.min(rate, tables * MAX_RATE_PER_TABLE) },
    })),
  );
  const series = await alternate(entrants, rounds);
  const head = ["Tables", "Moves/s", "Server", "CPU µs/move", "Heap KiB/table", "RSS KiB/table", "RSS MiB"];
  const rows = series.map((of, index) => [
    number(entrants[index].workload.tables),
    number(entrants[index].workload.rate),
    entrants[index].contender.label,
    describe(of("cpuUsPerMove")),
    describe(of("heapKibPerTable"), 1),
    describe(of("rssKibPerTable")),
    describe(of("rssMib")),
    describe(of("p50Ms"), 1),
    describe(of("p99Ms"), 1),
  ]);
  return markdownTable([...head, "p50 ms", "p99 ms"], rows);
}
