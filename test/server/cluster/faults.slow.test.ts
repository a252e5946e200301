import { setTimeout as outageOf } from "node:timers/promises";
import { expect, it } from "vitest";
import { describeIf } from "../../support/needs.ts";
import { hasBoth, NEEDS_BOTH } from "../../support/services.ts";
import { realCluster, startPlay, TURN_SECONDS } from "./processes.ts";

/** Longer than a lease and than a turn. */
const OUTAGE_MS = TURN_SECONDS * 1000 + 500;

const soon = (read) => expect.poll(read, { interval: 200 });
const readiness = (nodes) => () => Promise.all(nodes.map((node) => node.readiness()));
const ownedBy = (cluster, nodeId) => async () =>
  (await cluster.tables()).filter(({ owner }) => owner === nodeId).length;

async function someOwner(cluster) {
  await soon(ownedBy(cluster, null)).toBe(0);
  const [{ owner }] = await cluster.tables();
  return cluster.nodes.find(({ nodeId }) => nodeId === owner);
}

describeIf(await hasBoth(), "three real processes under play", NEEDS_BOTH, () => {
  it("move every table again after SIGKILL of the lobby's node, and outlast SIGSTOP of another", async () => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster);
    const killed = await cluster.lobbyNode();
    expect(await ownedBy(cluster, killed.nodeId)()).toBeGreaterThan(0);
    await killed.end("SIGKILL");
    await play.movesAgain();

    const frozen = await someOwner(cluster);
    frozen.child.kill("SIGSTOP");
    await soon(ownedBy(cluster, frozen.nodeId)).toBe(0);
    await soon(ownedBy(cluster, null)).toBe(0);
    frozen.child.kill("SIGCONT");
    await soon(frozen.readiness).toBe(200);
    await play.movesAgain();
    await play.finish();
  });

  it("ride out each service being cut off from all of them, and then silent towards one", async () => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster);
    const { nodes } = cluster;
    for (const service of ["postgres", "amqp"]) {
      const refusals = play.refusals();
      for (const node of nodes) node[service].cut();
      await Promise.all([soon(readiness(nodes)).toEqual([503, 503, 503]), outageOf(OUTAGE_MS)]);
      expect([await readiness(nodes)(), play.refusals() > refusals]).toEqual([[503, 503, 503], true]);
      for (const node of nodes) node[service].mend();
      await soon(readiness(nodes)).toEqual([200, 200, 200]);
      await play.movesAgain();

      const victim = await someOwner(cluster);
      victim[service].swallow();
      await soon(victim.readiness).toBe(503);
      await soon(ownedBy(cluster, victim.nodeId)).toBe(0);
      victim[service].mend();
      await soon(readiness(nodes)).toEqual([200, 200, 200]);
      await play.movesAgain();
    }
    await play.finish();
  });

  it("end no match in a rolling restart, and never wait for a lease to run out", async () => {
    const cluster = await realCluster(3);
    const play = await startPlay(cluster);
    for (const node of [...cluster.nodes]) {
      expect(await node.end("SIGTERM")).toBe(0);
      expect(await ownedBy(cluster, node.nodeId)()).toBe(0);
      await play.movesAgain();
      await cluster.addNode();
    }
    await play.finish();
  });
});
