import { expect, onTestFinished } from "vitest";
import { ManualClock, snapshot, startMockServer, startTestServer } from "../../testing/index.ts";
import { sdkClient } from "../support/program.ts";
import { startProxy } from "../support/proxy.ts";

export const TABLE_ID = snapshot().view.tableId;

/** Seat 0 is to beat a 4 with a 5 or a king. */
export const onTurn = (turn = 7, seq = 10) =>
  snapshot(
    {
      phase: "playing",
      deal: 1,
      hand: ["5D", "KH"],
      toBeat: ["4C"],
      history: [{ seat: 3, cards: ["4C"] }],
      next: { seat: 0, turn, lead: false, ms: 30_000 },
    },
    seq,
  );

/** A client on a manual clock, through a proxy, with every event of its connection in `events`. */
export async function through(server, options = {}) {
  const proxy = await startProxy(server.port);
  onTestFinished(() => proxy.close());
  const clock = new ManualClock();
  const client = sdkClient({ url: proxy.url, transport: "websocket", clock, ...options });
  const events = [];
  for (const name of ["connected", "disconnected", "reconnectScheduled", "error", "closed"]) {
    client.on(name, (event) => events.push(event.code ? `${name} ${event.code}` : name));
  }
  /** Lets the wait for the next dial run out. */
  async function redial() {
    await expect.poll(() => events.at(-1), { interval: 2 }).toBe("reconnectScheduled");
    events.push("redial");
    clock.fireNext();
  }
  async function cutAndReturn(meanwhile = () => {}) {
    proxy.cut();
    await client.next("disconnected");
    await meanwhile();
    await redial();
    await client.ready();
  }
  return { server, proxy, clock, client, events, redial, cutAndReturn };
}

export async function mockServer(...mocks) {
  const server = await startMockServer(...mocks);
  onTestFinished(() => server.close());
  return server;
}

export async function realServer(options = {}) {
  const server = await startTestServer(options);
  onTestFinished(() => server.close());
  return server;
}

export async function withMocks(mocks, options = {}) {
  return through(await mockServer(...mocks), options);
}

export const typesOf = (server) => server.received.map(({ type }) => type);

/** Settles with the error, so that a rejection can be looked at later. */
export const failureOf = (promise) => promise.then(() => "resolved").catch((error) => error);

export function memoryStorage(items = {}) {
  return {
    items,
    getItem: (key) => items[key] ?? null,
    setItem: (key, value) => Object.assign(items, { [key]: value }),
  };
}

export const hellos = (server) => server.received.filter(({ type }) => type === "hello");
