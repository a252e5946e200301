// npm run bench:cluster [-- moves|failover] [--rounds 5] [--seconds 3] [--rate 600] [--tables 25]
// What a move costs at a local and at a remote table, and how long a failover takes. Rate and tables are per
// node. It needs PostgreSQL and RabbitMQ, where the tests find them, and sends to loopback only.
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import type { LoadGenerator } from "../cli/load/generator.ts";
import { Rig, type Seating } from "./cluster-rig.ts";
import { describe, markdownTable, ratiosOf } from "./figures.ts";

const WARM_UP_SECONDS = 4;
const FAILOVER_SECONDS = 12;

const text = { type: "string" } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: text, seconds: text, rate: text, tables: text },
});
const [rounds, seconds] = [Number(values.rounds ?? 5), Number(values.seconds ?? 3)];
const [ratePerNode, tablesPerNode] = [Number(values.rate ?? 600), Number(values.tables ?? 25)];
const [part = "all"] = positionals;
if (![rounds, seconds, ratePerNode, tablesPerNode].every((value) => Number.isInteger(value) && value > 0)) {
  throw new Error("--rounds, --seconds, --rate and --tables take whole numbers above 0");
}
if (!["all", "moves", "failover"].includes(part)) throw new Error(`Expected moves or failover, not ${part}`);

const seatings = (size: number): Record<string, Seating> => ({
  local: (table) => ({ owner: table, homeOf: () => table }),
  // All four players on one other node, and every pair of nodes in use.
  remote: (table) => ({ owner: table, homeOf: () => table + 1 + (Math.floor(table / size) % (size - 1)) }),
  // As a load balancer leaves them.
  spread: (table) => ({ owner: table, homeOf: (seat) => Math.floor(table / size) + seat }),
});

async function measure(rig: Rig, generator: LoadGenerator) {
  const before = await rig.cpuUs();
  const { moves, errors, latencyMs } = await generator.play({
    rate: ratePerNode * rig.nodes.length,
    seconds,
  });
  const after = await rig.cpuUs();
  if (Object.keys(errors).length > 0) throw new Error(`Moves failed: ${JSON.stringify(errors)}`);
  const perMove = (who: keyof typeof before): number => (after[who] - before[who]) / moves;
  return { nodes: perMove("nodes"), postgres: perMove("postgres"), broker: perMove("broker"), ...latencyMs };
}

/** Both clusters stay up and take turns, so that a slow minute of the machine weighs on all alike. */
async function costOfMoves(rigs: Rig[]): Promise<string> {
  const cases = [];
  for (const rig of rigs) {
    const size = rig.nodes.length;
    for (const [name, seating] of Object.entries(seatings(size))) {
      const generator = await rig.seat(tablesPerNode * size, seating);
      await generator.play({ rate: ratePerNode * size, seconds: WARM_UP_SECONDS });
      cases.push({ rig, name, generator, runs: [] as Awaited<ReturnType<typeof measure>>[] });
    }
  }
  for (let round = 0; round < rounds; round++) {
    for (const { rig, generator, runs } of cases) runs.push(await measure(rig, generator));
  }
  for (const { generator } of cases) await generator.close();

  const rows = cases.map(({ rig, name, runs }, index) => {
    const of = (figure: keyof (typeof runs)[0], from = runs): number[] => from.map((run) => run[figure]);
    const [local, smaller] = [cases[index - (index % 3)], cases[index % 3]];
    return [
      `${rig.nodes.length} nodes, ${name}`,
      describe(of("nodes")),
      describe(ratiosOf(of("nodes"), of("nodes", local.runs)), 2),
      describe(ratiosOf(of("nodes"), of("nodes", smaller.runs)), 2),
      describe(of("postgres")),
      describe(of("broker")),
      describe(of("p50"), 1),
    ];
  });
  const head = ["Tables", "Nodes, CPU µs", "× local", "× 2 nodes", "PostgreSQL µs", "RabbitMQ µs", "p50 ms"];
  return markdownTable(head, rows);
}

/** From the signal to the lobby's node until every one of its tables has stored a move on another. */
async function failoverMs(rig: Rig, signal: NodeJS.Signals): Promise<number> {
  const generator = await rig.seat(tablesPerNode, (table) => ({
    owner: 0,
    homeOf: (seat) => 1 + ((table + seat) % 2),
  }));
  const [{ process: victim, nodeId }] = rig.nodes;
  const playing = generator.play({ rate: ratePerNode, seconds: FAILOVER_SECONDS });
  await sleep(1000);
  const startMs = performance.now();
  victim.signal(signal);
  // What each table had when it was first seen on its new node.
  const lengths = new Map<string, number>();
  let tookMs = Number.NaN;
  while (Number.isNaN(tookMs) && performance.now() - startMs < FAILOVER_SECONDS * 1000) {
    await sleep(25);
    const tables = await rig.database.sql(
      "SELECT id, owner, length FROM bigtwo.tables WHERE status = 'awake'",
    );
    for (const { id, owner, length } of tables)
      if (owner && owner !== nodeId && !lengths.has(id)) lengths.set(id, length);
    if (tables.every(({ id, length }) => length > (lengths.get(id) ?? length)))
      tookMs = performance.now() - startMs;
  }
  await playing;
  await generator.close();
  return tookMs;
}

if (part !== "failover") {
  console.log(
    `A move, at ${ratePerNode} moves/s and ${tablesPerNode} tables per node; median (range) of ${rounds}\n`,
  );
  console.log(await Rig.with(2, (two) => Rig.with(3, (three) => costOfMoves([two, three]))));
}
for (const signal of part === "moves" ? [] : (["SIGKILL", "SIGTERM"] as const)) {
  const times = [];
  while (times.length < rounds) times.push(await Rig.with(3, (rig) => failoverMs(rig, signal)));
  console.log(`\n${signal}: all ${tablesPerNode} tables moved again after ${describe(times, 0, " ms")}`);
}
