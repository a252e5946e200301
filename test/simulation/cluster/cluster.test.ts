import { afterEach, describe, expect, it, vi } from "vitest";
import { Link } from "../../../server/cluster/link.ts";
import { ClusterWorld, clusterViolations } from "./cluster-world.ts";
import { checkSeeds } from "./seeds.ts";

describe("a cluster under one seed", () => {
  afterEach(() => vi.restoreAllMocks());

  it("keeps every invariant through 10 seeds", async () => {
    expect(await checkSeeds(0, 10)).toContain("freeze");
  }, 170_000);

  it("does exactly the same again from the same seed", async () => {
    const story = async () => JSON.stringify((await new ClusterWorld(7).run()).transcripts);
    expect(await story()).toBe(await story());
  });

  it("notices a link that loses an event", async () => {
    const { add } = Link.prototype;
    let count = 0;
    vi.spyOn(Link.prototype, "add").mockImplementation(function (letter) {
      if (letter.message?.event?.type !== "passed" || ++count % 5 !== 0) add.call(this, letter);
    });
    let found = {};
    for (let seed = 0; seed < 20 && !found.eventsAddUpToSnapshot; seed++) {
      found = clusterViolations(await new ClusterWorld(seed).run());
    }
    expect(found).toHaveProperty("eventsAddUpToSnapshot");
  });
});
