import { expect } from "vitest";
import { ClusterWorld, clusterViolations } from "./cluster-world.ts";

/** Expects every invariant to hold for these seeds, and resolves with the faults that they met. */
export async function checkSeeds(from, count) {
  const met = new Set();
  for (let seed = from; seed < from + count; seed++) {
    const evidence = await new ClusterWorld(seed).run();
    expect(clusterViolations(evidence), `npm run soak -- --cluster --seed ${seed}`).toEqual({});
    for (const fault of Object.keys(evidence.faults)) met.add(fault);
  }
  return [...met];
}
