// Tables of four expert bots in one process, through the library. Arguments: the library's URL, the tables to
// open a second, the seconds to measure for, and the rising table counts. It prints a JSON line for each.
import { once } from "node:events";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { Timings } from "../../cli/load/tally.ts";
import type * as Library from "../../server/index.ts";
import { atRate } from "../pace.ts";

const MOVE_EVERY_MS = 3000;
const LAG_SAMPLES_PER_SECOND = 100;

const [library, ...numbers] = process.argv.slice(2);
const [openingsPerSecond, seconds, ...steps] = numbers.map(Number);
const { createServer }: typeof Library = await import(library);
const server = await createServer({
  port: 0,
  adminPort: 0,
  data: "data",
  botDelayMs: MOVE_EVERY_MS,
  dealPauseMs: 0,
  maxLagMs: 0,
});

async function movesSoFar(): Promise<number> {
  // Not `fetch`, whose parser would be compiled on this process's account.
  const [response] = await once(get(`${server.adminUrl}/metrics`, { agent: false }), "response");
  const metrics = await text(response);
  return Number(/^bigtwo_moves_total (\d+)/m.exec(metrics)?.[1]);
}

async function measure(tables: number) {
  const lag = new Timings();
  const movesBefore = await movesSoFar();
  const [cpuBefore, startMs] = [process.cpuUsage(), performance.now()];
  // Each sample is late against its own due time, so a long stall counts for as long as it lasts.
  await atRate(seconds * LAG_SAMPLES_PER_SECOND, LAG_SAMPLES_PER_SECOND, (sample) =>
    lag.add(performance.now() - startMs - (sample * 1000) / LAG_SAMPLES_PER_SECOND),
  );
  const moves = (await movesSoFar()) - movesBefore;
  const { user, system } = process.cpuUsage(cpuBefore);
  return {
    tables,
    movesPerSecond: (1000 * moves) / (performance.now() - startMs),
    cpuUsPerMove: (user + system) / moves,
    lagMs: lag.percentilesMs(),
    rssMib: process.memoryUsage.rss() / 2 ** 20,
  };
}

export type BotFigures = Awaited<ReturnType<typeof measure>>;

let open = 0;
for (const tables of steps) {
  await atRate(tables - open, openingsPerSecond, () =>
    server.openBotTable({ bots: ["expert", "expert", "expert", "expert"], deals: 100 }),
  );
  open = tables;
  await new Promise((resolve) => setTimeout(resolve, MOVE_EVERY_MS));
  console.log(JSON.stringify(await measure(tables)));
}
