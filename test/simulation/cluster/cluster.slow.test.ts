import { expect, it } from "vitest";
import { checkSeeds } from "./seeds.ts";

const NODE_FAULTS =
  "crash gentleStop freeze databaseAway brokerAway lostFrame doubledFrame lateFrame lostLeaseAnswer lostConfirm";

it("a cluster keeps every invariant through 200 more seeds, which between them meet every fault of a node", async () => {
  expect(await checkSeeds(10, 200)).toEqual(expect.arrayContaining(NODE_FAULTS.split(" ")));
});
