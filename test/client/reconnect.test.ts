import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hangUp, ok, refusal, when } from "../../testing/index.ts";
import { realServer, through, withMocks } from "./rig.ts";

/** A page's `window` and `document`, as far as the client listens to them. */
function stubPage() {
  const [window, document] = [new EventTarget(), Object.assign(new EventTarget(), { hidden: false })];
  vi.stubGlobal("addEventListener", window.addEventListener.bind(window));
  vi.stubGlobal("document", document);
  onTestFinished(() => void vi.unstubAllGlobals());
  return {
    online: () => window.dispatchEvent(new Event("online")),
    visible: () => document.dispatchEvent(new Event("visibilitychange")),
  };
}

describe.for(["websocket", "sse"])("over %s", (transport) => {
  test("after a cut the same player is back at the same table", async () => {
    const { client, events, cutAndReturn } = await through(await realServer(), { transport, name: "Ann" });
    const { tableId } = await client.createTable();
    await client.send("rename", { name: "Anna" });
    const { player } = client;
    await cutAndReturn();
    expect(events).toEqual([
      "connected",
      "disconnected connection_lost",
      "reconnectScheduled",
      "redial",
      "connected",
    ]);
    expect(client.player).toEqual({ ...player, name: "Anna" });
    expect(client.view).toMatchObject({ tableId, seat: 0 });
    expect(client.state).toMatchObject({
      status: "connected",
      attempt: 0,
      counters: { connects: 2, disconnects: 1 },
    });
  });

  test.for(["toClient", "toServer"])("dropped traffic %s is noticed without a close", async (direction) => {
    const { client, proxy, clock, events, redial } = await withMocks([], {
      transport,
      receiveTimeoutMs: 9000,
    });
    await client.ready();
    proxy.stall(direction);
    clock.advance(8999);
    expect(events).toEqual(["connected"]);
    clock.advance(1);
    expect(events).toContain("disconnected timeout");
    await redial();
    await client.ready();
  });

  test.for([
    [4001, "replaced"],
    [4004, "expelled"],
  ])("close code %i is final, until reconnect() is called", async ([closeCode, code]) => {
    const { client, server, clock } = await withMocks([], { transport });
    await client.ready();
    server.send(hangUp(closeCode));
    expect(await client.next("closed")).toMatchObject({ code, closeCode, retryable: false });
    expect(clock.timers).toBe(0);
    await expect(client.sync()).rejects.toMatchObject({ code });
    client.reconnect();
    await client.ready();
  });
});

test("a hidden tab whose timers fire once a minute stays connected for ten minutes", async () => {
  const { client, clock, events } = await withMocks([when("stopListing").respond(ok())]);
  await client.ready();
  const after = clock.after.bind(clock);
  clock.after = (_delayMs, run) => after(60_000, run);
  for (let minute = 0; minute < 10; minute++) {
    const { sent } = client.state.counters;
    clock.advance(60_000);
    if (client.state.counters.sent > sent)
      await expect.poll(() => client.state.counters.received).toBe(sent + 1);
  }
  expect(events).toEqual(["connected"]);
  expect(client.state.counters.sent).toBeGreaterThan(4);
});

test("a quiet connection is pinged every 10 s, so that no proxy cuts it", async () => {
  const { client, clock, server } = await withMocks([when("ping").expect(3)]);
  await client.ready();
  for (let pings = 1; pings <= 3; pings++) {
    clock.advance(10_000);
    await expect.poll(() => client.state.counters.received).toBe(1 + pings);
  }
  server.verify();
});

test.for(["online", "visible"])(
  "on becoming %s it checks the connection, or redials at once",
  async (change) => {
    const page = stubPage();
    const { client, proxy, clock, events } = await withMocks([], { reconnect: "conservative" });
    await client.ready();
    proxy.stall();
    page[change]();
    clock.advance(5000);
    expect(events).toEqual(["connected", "disconnected timeout", "reconnectScheduled"]);
    page[change]();
    await client.ready();
    client.close();
    page[change]();
    expect([client.state.status, clock.timers]).toEqual(["closed", 0]);
  },
);

test("a hello without an answer runs into the connect timeout", async () => {
  const { client, server, clock, events, redial } = await withMocks([when("hello").respond().upTo(1)]);
  await server.waitFor("hello");
  clock.advance(10_000);
  await redial();
  await client.ready();
  expect(events[0]).toBe("error timeout");
});

test("hello answered unavailable is tried again, with back-off", async () => {
  const { client, redial } = await withMocks([when("hello").respond(refusal("unavailable")).upTo(2)]);
  const attempts = [];
  client.on("reconnectScheduled", ({ attempt, error }) => attempts.push([attempt, error.code]));
  await redial();
  await redial();
  await client.ready();
  expect(attempts).toEqual([
    [1, "unavailable"],
    [2, "unavailable"],
  ]);
});

test.for(["bad_token", "banned", "not_authenticated"])("hello answered %s is final", async (code) => {
  const { client, events } = await withMocks([when("hello").respond(refusal(code))], { token: "t" });
  await expect(client.join("ABC")).rejects.toMatchObject({ code, retryable: false });
  expect(events).toEqual([`error ${code}`, `closed ${code}`]);
});

test("it gives up after the most attempts, and says why", async () => {
  const { client, server, redial } = await withMocks([], { reconnect: { delayMs: 50, maxAttempts: 2 } });
  await client.ready();
  const closed = client.next("closed");
  await server.close();
  await redial();
  await redial();
  expect(await closed).toMatchObject({ code: "gave_up", cause: { code: "connection_lost" } });
});

test("a policy of the user's own sets the delay, or stops it", async () => {
  const reconnect = ({ error }) => (error.closeCode === 1012 ? 1234 : null);
  const { client, server, redial } = await withMocks([], { reconnect });
  await client.ready();
  server.send(hangUp(1012));
  expect(await client.next("reconnectScheduled")).toMatchObject({ attempt: 1, delayMs: 1234 });
  await redial();
  await client.ready();
  server.send(hangUp(1008));
  expect(await client.next("closed")).toMatchObject({ code: "gave_up" });
});

test("a policy's delay that is too long for a timer is cut to the longest one", async () => {
  const { client, server } = await withMocks([], { reconnect: () => Number.POSITIVE_INFINITY });
  await client.ready();
  server.send(hangUp(1012));
  expect(await client.next("reconnectScheduled")).toMatchObject({ delayMs: 2 ** 31 - 1 });
});

test("an address that has worked, or with waitForServer any, is dialled again after a 403", async () => {
  for (const waitForServer of [false, true]) {
    const { client, proxy, redial } = await withMocks([], { waitForServer });
    if (!waitForServer) await client.ready();
    proxy.treat = () => "refuse";
    if (!waitForServer) {
      proxy.cut();
      await redial();
    }
    expect(await client.next("error")).toMatchObject({
      retryable: true,
      message: expect.stringContaining("403"),
    });
    proxy.treat = () => "pass";
    await redial();
    await client.ready();
  }
});
