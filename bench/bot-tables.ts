import { pathToFileURL } from "node:url";
import { markdownTable, number } from "./figures.ts";
import { Measured } from "./measured.ts";
import { compiled, inBench } from "./prepare.ts";
import type { BotFigures } from "./servers/bot-tables.ts";

const OPENINGS_PER_SECOND = 500;
/** Once the lag is this high, a larger step would only swamp the machine. */
const GIVE_UP_LAG_MS = 250;

/** Adds bot tables to one process in steps, and measures its event loop at each. */
export async function botTables({ steps, seconds }: { steps: number[]; seconds: number }): Promise<string> {
  const library = pathToFileURL(inBench("../dist/server/index.js")).href;
  const args = [library, OPENINGS_PER_SECOND, seconds, ...steps].map(String);
  const server = new Measured({ script: compiled("servers/bot-tables.ts"), args });
  const longestSeconds = seconds + Math.max(...steps) / OPENINGS_PER_SECOND;
  const rows: string[][] = [];
  try {
    while (rows.length < steps.length) {
      const figures: BotFigures = JSON.parse(await server.printed(/^\{"tables".*/, longestSeconds));
      const { tables, movesPerSecond, cpuUsPerMove, lagMs, rssMib } = figures;
      console.error(`${number(tables)} tables: p99 lag ${number(lagMs.p99, 1)} ms`);
      rows.push(
        [tables, movesPerSecond, cpuUsPerMove, lagMs.p99, lagMs.max, rssMib].map((each) => number(each)),
      );
      if (lagMs.p99 > GIVE_UP_LAG_MS) break;
    }
  } finally {
    await server.stop();
  }
  return markdownTable(
    ["Bot tables", "Moves/s", "CPU µs/move", "p99 lag ms", "Worst lag ms", "RSS MiB"],
    rows,
  );
}
