// Makes guests and tables and walks away from them, then prints what is left. It runs in a process of its
// own, with --expose-gc, so that the heap holds only the server. Arguments: a data folder, a count.
import { openSqliteStore } from "../../server/store/sqlite/index.ts";
import { createCore } from "../../server/wiring.ts";
import { ManualClock } from "../../testing/manual-clock.ts";

const TABLES_PER_ROUND = 500;
const [folder, total] = [process.argv[2], Number(process.argv[3])];
const clock = new ManualClock();
const store = await openSqliteStore(folder);
const core = createCore({ store, clock, limits: { maxConnectionsPerIp: 0 } });

const WAYS_TO_GO = [[], ["start"], ["leave"], ["start", "leave"], ["addBot", "listTables"]];

function abandonOne(index) {
  const script = ["hello", "createTable", ...WAYS_TO_GO[index % WAYS_TO_GO.length]];
  return new Promise((done, fail) => {
    const next = () => {
      if (script.length > 0) return listener.received(JSON.stringify({ type: script.shift(), id: 1 }));
      listener.ended(1006);
      done();
    };
    const write = (message) => {
      if (message.type === "error") fail(new Error(message.message));
      if (message.type === "ok") queueMicrotask(next);
    };
    const wire = { transport: "websocket", unsentBytes: 0, write, pause() {}, resume() {}, close() {} };
    const listener = core.door.open(wire, { address: `10.0.${index % 250}.1`, headers: {} });
    next();
  });
}

const tablesInMemory = () => Object.values(core.stats().tables).reduce((sum, count) => sum + count);
const heapBytes = [];
for (let made = 0; made < total; made += TABLES_PER_ROUND) {
  await Promise.all(Array.from({ length: TABLES_PER_ROUND }, (_, index) => abandonOne(made + index)));
  // A crowd hangs up over several turns, and a table counts its ten minutes from its own last farewell.
  while (core.stats().sessions > 0) await new Promise(setImmediate);
  clock.advance(600_000);
  while (tablesInMemory() > 0) await store.probe();
  if ((made + TABLES_PER_ROUND) % (total / 10) === 0) {
    globalThis.gc();
    heapBytes.push(process.memoryUsage().heapUsed);
  }
}
const { sessions, connections } = core.stats();
console.log(JSON.stringify({ heapBytes, left: { sessions, connections, timers: clock.timers } }));
await core.stop();
await store.close();
