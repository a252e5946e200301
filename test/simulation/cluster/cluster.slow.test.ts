import { expect, it } from "vitest";
import { checkSeeds } from "./seeds.ts";

it("a cluster keeps every invariant through 400 more seeds", async () => {
  expect(await checkSeeds(15, 400)).toContain("freeze");
});
