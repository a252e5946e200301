import { expect, it } from "vitest";
import { checkSeeds } from "./seeds.ts";

it("a cluster keeps every invariant through 200 more seeds", async () => {
  expect(await checkSeeds(15, 200)).toContain("freeze");
});
