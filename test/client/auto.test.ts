import { createServer } from "node:http";
import { expect, test } from "vitest";
import { when } from "../../testing/index.ts";
import { listening } from "../support/running-server.ts";
import { memoryStorage, mockServer, realServer, through } from "./rig.ts";

const isUpgrade = (chunk) => chunk.startsWith("GET /ws ");

/** A client whose WebSocket requests get this treatment, and are counted. */
async function blocked(treatment, server = undefined, options = {}) {
  const rig = await through(server ?? (await mockServer()), { transport: "auto", ...options });
  const network = { treatment, upgrades: 0 };
  rig.proxy.treat = (chunk) => {
    if (!isUpgrade(chunk)) return "pass";
    network.upgrades++;
    return network.treatment;
  };
  return { ...rig, network };
}

/** Moves the clock on in steps, between which the server gets to answer any ping. */
async function idle({ client, clock }, durationMs) {
  for (let passedMs = 0; passedMs < durationMs; passedMs += 5000) {
    await client.send("ping");
    clock.advance(5000);
  }
}

test("takes WebSocket where it works", async () => {
  const { client } = await blocked("pass");
  expect(await client.next("connected")).toMatchObject({ transport: "websocket" });
});

test("falls back with no wait when WebSocket is refused, and remembers that", async () => {
  const { client, clock, network, events, cutAndReturn } = await blocked("refuse");
  await client.ready();
  expect([client.state.transport, clock.now(), events]).toEqual(["sse", 0, ["connected"]]);
  await cutAndReturn();
  expect([client.state.transport, network.upgrades]).toEqual(["sse", 1]);
});

test("falls back after 1.1 s when WebSocket hangs, and lets go of it", async () => {
  const { client, clock, network } = await blocked("hang");
  await expect.poll(() => network.upgrades).toBe(1);
  clock.advance(1100);
  expect(await client.next("connected")).toMatchObject({ transport: "sse" });
  client.close();
  expect(clock.timers).toBe(0);
});

test("falls back when WebSocket opens and then carries nothing", async () => {
  const { client, clock } = await through(await mockServer(when("ping").respond().upTo(1)), {
    transport: "auto",
  });
  await expect.poll(() => client.state.counters.sent).toBe(1);
  clock.advance(1100);
  expect(await client.next("connected")).toMatchObject({ transport: "sse" });
});

test("reaches the last transport within 3 s when all else hangs, the offer too", async () => {
  const { client, clock, proxy } = await through(await mockServer(), { transport: "auto" });
  let hung = 0;
  proxy.treat = (chunk) => (/^GET \/(ws|transports) /.test(chunk) && ++hung ? "hang" : "pass");
  for (const requests of [1, 2, 3]) {
    await expect.poll(() => hung).toBe(requests);
    clock.fireNext();
  }
  expect(await client.next("connected")).toMatchObject({ transport: "sse" });
  expect(clock.now()).toBeLessThan(3000);
});

test("tries only what the server offers", async () => {
  const asked = [];
  const site = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(request.url === "/transports" ? 200 : 503).end('{"transports":["sse","pigeon"]}');
  });
  const { client } = await through(new URL(await listening(site)), { transport: "auto" });
  expect(await client.next("error")).toMatchObject({ retryable: true });
  expect(asked).toEqual(["/transports", "/sse?heartbeat=1"]);
});

test("tries WebSocket again later, and moves to it once it works, seat and all", async () => {
  const storage = memoryStorage();
  const rig = await blocked("refuse", await realServer(), { retryBetterMs: 20_000, storage });
  const { client, network, events } = rig;
  const { tableId } = await client.createTable();
  const fallback = () => JSON.parse(Object.values(storage.items)[0]).fallback;
  await idle(rig, 20_000);
  await expect.poll(fallback).toEqual({ transport: "sse", atMs: rig.clock.date() });
  expect([network.upgrades, events]).toEqual([2, ["connected"]]);

  network.treatment = "pass";
  await idle(rig, 20_000);
  expect(await client.next("connected")).toMatchObject({ transport: "websocket" });
  expect([client.view.tableId, fallback()]).toEqual([tableId, undefined]);
});

test("moving to a better transport is no failure, so a policy that never redials does not stop it", async () => {
  const rig = await blocked("refuse", undefined, { retryBetterMs: 5000, reconnect: "none" });
  await rig.client.ready();
  rig.network.treatment = "pass";
  await idle(rig, 5000);
  expect(await rig.client.next("connected")).toMatchObject({ transport: "websocket" });
});
