import { setTimeout as outageOf } from "node:timers/promises";
import { expect, it } from "vitest";
import { LEASE_MS } from "../../../server/cluster/registry.ts";
import { describeIf } from "../../support/needs.ts";
import { hasBoth, NEEDS_BOTH } from "../../support/services.ts";
import { realCluster, startPlay, TURN_SECONDS } from "./processes.ts";

/** Longer than a lease and than a turn. */
const OUTAGE_MS = TURN_SECONDS * 1000 + 1000;

const readiness = (nodes) => () => Promise.all(nodes.map((node) => node.readiness()));
const ownedBy =
  (cluster, { nodeId }) =>
  async () =>
    (await cluster.tables()).filter(({ owner }) => owner === nodeId).length;

describeIf(await hasBoth(), "three real processes under play", NEEDS_BOTH, () => {
  it("move every table again within 10 s of SIGKILL of the lobby's node", async () => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster);
    const victim = await cluster.lobbyNode();
    expect(await ownedBy(cluster, victim)()).toBeGreaterThan(0);
    await victim.end("SIGKILL");
    expect(await play.movesAgain()).toBeLessThan(10_000);
    await play.finish();
  });

  it("take the tables of a node that is stopped past its lease, which then wakes and joins again", async () => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster);
    const victim = await cluster.lobbyNode();
    expect(await ownedBy(cluster, victim)()).toBeGreaterThan(0);
    victim.child.kill("SIGSTOP");
    await expect.poll(ownedBy(cluster, victim), { interval: 200 }).toBe(0);
    await expect
      .poll(async () => (await cluster.tables()).every(({ owner }) => owner), { interval: 200 })
      .toBe(true);
    victim.child.kill("SIGCONT");
    await play.movesAgain();
    await expect.poll(victim.readiness).toBe(200);
    await play.finish();
  });

  it.each(["postgres", "amqp"])("ride out %s: cut off from all, then silent towards one", async (service) => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster, { deals: 3 });
    const { nodes } = cluster;
    for (const node of nodes) node[service].cut();
    await expect.poll(readiness(nodes)).toEqual([503, 503, 503]);
    await outageOf(OUTAGE_MS);
    expect([await readiness(nodes)(), play.refusals() > 0]).toEqual([[503, 503, 503], true]);
    for (const node of nodes) node[service].mend();
    await expect.poll(readiness(nodes)).toEqual([200, 200, 200]);
    await play.movesAgain();

    const [{ owner }] = await cluster.tables();
    const victim = nodes.find(({ nodeId }) => nodeId === owner);
    victim[service].swallow();
    await expect.poll(victim.readiness).toBe(503);
    await expect.poll(ownedBy(cluster, victim), { interval: 200 }).toBe(0);
    victim[service].mend();
    await expect.poll(readiness(nodes)).toEqual([200, 200, 200]);
    await play.finish();
  });

  it("end no match in a rolling restart, and never wait for a lease to run out", async () => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster, { deals: 3 });
    for (const node of [...cluster.nodes]) {
      expect(await node.end("SIGTERM")).toBe(0);
      expect(await ownedBy(cluster, node)()).toBe(0);
      expect(await play.movesAgain()).toBeLessThan(LEASE_MS);
      await cluster.addNode();
    }
    await play.finish();
  });
});
