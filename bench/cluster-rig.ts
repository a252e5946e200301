import { readdirSync, readFileSync } from "node:fs";
import { connect } from "amqplib";
import { BigtwoTable } from "../cli/load/bigtwo-table.ts";
import { LoadGenerator } from "../cli/load/generator.ts";
import { AMQP_URL, createDatabase } from "../test/support/services.ts";
import { Measured } from "./measured.ts";
import { inBench } from "./prepare.ts";

const SERVE = "serve --port 0 --deal-pause-ms 0 --max-connections-per-ip 0 --max-lag-ms 0".split(" ");
const MAX_TRIES_PER_TABLE = 60;
const MICROSECONDS_PER_JIFFY = 10_000;

/** By index: which node is to own a table, and which node each of its seats connects to. */
export type Seating = (table: number) => { owner: number; homeOf(seat: number): number };

export interface RigNode {
  process: Measured;
  nodeId: string;
  socketUrl: string;
}

/** A cluster on loopback, with a database and an exchange of its own. */
export class Rig {
  readonly nodes: RigNode[] = [];
  readonly database: Awaited<ReturnType<typeof createDatabase>>;

  static async with<Result>(size: number, work: (rig: Rig) => Promise<Result>): Promise<Result> {
    const rig = new Rig(await createDatabase());
    try {
      while (rig.nodes.length < size) await rig.#addNode();
      return await work(rig);
    } finally {
      await rig.#remove();
    }
  }

  private constructor(database: Rig["database"]) {
    this.database = database;
  }

  /** The lobby deals tables out in turn, so each is opened until it lands on the node that it should. */
  async seat(tables: number, seating: Seating): Promise<LoadGenerator> {
    const generator = new LoadGenerator(async (index, listener) => {
      const { owner, homeOf } = seating(index);
      for (let tries = 0; tries < MAX_TRIES_PER_TABLE; tries++) {
        const table = await new BigtwoTable((seat) => this.#node(homeOf(seat)).socketUrl, listener).open();
        const [row] = await this.database.sql("SELECT owner FROM bigtwo.tables WHERE id = $1", table.tableId);
        if (row.owner === this.#node(owner).nodeId) return table;
        await table.close();
      }
      throw new Error("A table never landed on its node");
    });
    for (let count = 25; generator.tables < tables; count *= 2) {
      const errors = await generator.open(Math.min(count, tables));
      if (Object.keys(errors).length > 0) throw new Error(`Could not open tables: ${JSON.stringify(errors)}`);
    }
    return generator;
  }

  /** The services' figures are 0 unless they run on this machine, and it is Linux. */
  async cpuUs(): Promise<{ nodes: number; postgres: number; broker: number }> {
    const readings = await Promise.all(this.nodes.map((node) => node.process.probe("read")));
    const nodes = readings.reduce((sum, reading) => sum + reading.cpuUs, 0);
    return { nodes, postgres: cpuUsOf("postgres"), broker: cpuUsOf("beam.smp") };
  }

  #node(index: number): RigNode {
    return this.nodes[index % this.nodes.length];
  }

  async #addNode(): Promise<void> {
    const { url, name } = this.database;
    const args = [...SERVE, "--postgres", url, "--amqp", AMQP_URL, "--results-exchange", name];
    const node = {
      process: new Measured({ script: inBench("../dist/cli/main.js"), args }),
      nodeId: "",
      socketUrl: "",
    };
    const known = this.nodes.map(({ nodeId }) => nodeId);
    this.nodes.push(node);
    node.socketUrl = `${(await node.process.address()).replace("http", "ws")}/ws`;
    node.nodeId = (await this.database.sql("SELECT id FROM bigtwo.nodes WHERE id <> ALL ($1)", known))[0].id;
  }

  async #remove(): Promise<void> {
    await Promise.all(this.nodes.map((node) => node.process.stop()));
    const broker = await connect(AMQP_URL);
    await (await broker.createChannel()).deleteExchange(this.database.name);
    await Promise.all([broker.close(), this.database.drop()]);
  }
}

/** Of all processes with this name, and their children that have ended. */
function cpuUsOf(name: string): number {
  if (process.platform !== "linux") return 0;
  let jiffies = 0;
  for (const pid of readdirSync("/proc").filter((entry) => /^\d+$/.test(entry))) {
    try {
      const [head, tail] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ");
      if (head.endsWith(`(${name}`))
        for (const field of tail.split(" ").slice(11, 15)) jiffies += Number(field);
    } catch {
      // It ended meanwhile.
    }
  }
  return jiffies * MICROSECONDS_PER_JIFFY;
}
