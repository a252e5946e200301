import { bigtwoTables } from "../cli/load/bigtwo-table.ts";
import { LoadGenerator, type LoadResult } from "../cli/load/generator.ts";
import { CONTENDERS, socketUrl } from "./contenders.ts";
import { describe, markdownTable, number } from "./figures.ts";
import { Measured } from "./measured.ts";
import { compiled } from "./prepare.ts";
import { faultless, openAll } from "./round.ts";

const FULL_SIZES = { spectators: 1000, lobby: 5000, reconnects: 5000 };
const BYSTANDERS = { tables: 25, rate: 200 };
const LONGEST_ACT_SECONDS = 120;

export interface Crowding {
  /** Of each crowd's full size. */
  percent: number;
  rounds: number;
  seconds: number;
}

/** How long a crowd holds up the moves of tables that have nothing to do with it. */
export async function crowds({ percent, rounds, seconds }: Crowding): Promise<string> {
  const rows: string[][] = [];
  for (const [kind, fullSize] of Object.entries(FULL_SIZES)) {
    const size = Math.ceil((fullSize * percent) / 100);
    const runs = [];
    for (let round = 1; round <= rounds; round++) {
      const run = await besideCrowd(kind, size, seconds);
      console.error(
        `Round ${round} of ${rounds}, ${kind}: worst ${number(run.latencyMs.max)} ms; ${run.seen}`,
      );
      runs.push(run);
    }
    const [p99s, worsts] = [runs.map((run) => run.latencyMs.p99), runs.map((run) => run.latencyMs.max)];
    rows.push([`${number(size)} ${kind}`, describe(p99s), describe(worsts), runs[runs.length - 1].seen]);
  }
  return markdownTable(["Crowd", "Others' p99 ms", "Others' worst ms", "Last round"], rows);
}

async function besideCrowd(
  kind: string,
  size: number,
  seconds: number,
): Promise<LoadResult & { seen: string }> {
  const server = new Measured(CONTENDERS.bigtwo.program());
  const actOver = new AbortController();
  let bystanders: LoadGenerator | undefined;
  let crowd: Measured | undefined;
  try {
    const url = socketUrl(await server.address());
    bystanders = new LoadGenerator(bigtwoTables([url]), { signal: actOver.signal });
    await openAll(bystanders, BYSTANDERS.tables);
    await bystanders.play({ rate: BYSTANDERS.rate, seconds: 1 });
    crowd = new Measured({
      script: compiled("players/crowd.ts"),
      args: [kind, url, `${size}`, `${seconds}`],
    });
    await crowd.printed(/^ready$/);
    const [seen, played] = await Promise.all([
      crowd.printed(/(?<=^done: ).*/, seconds).finally(() => actOver.abort()),
      bystanders.play({ rate: BYSTANDERS.rate, seconds: seconds + LONGEST_ACT_SECONDS }),
    ]);
    return { ...faultless(played), seen };
  } finally {
    await crowd?.stop();
    await server.stop();
    await bystanders?.close();
  }
}
