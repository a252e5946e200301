import { expect, test } from "vitest";
import { commitmentTo } from "../../shared/shuffle.ts";
import { playToEnd, startShortMatch } from "../support/program.ts";
import { memoryStorage, realServer } from "./rig.ts";

/** The verdict of a client that hears a real server through these hooks. */
async function verdictWith(extension, serverOptions = {}) {
  const client = (await realServer(serverOptions)).client({ extensions: [extension] });
  const verdict = client.next("verdict");
  await startShortMatch(client);
  await playToEnd(client);
  expect(await verdict).toEqual(client.verdict);
  return client.verdict;
}

const onDealEnded = (change) => ({
  incoming: (message) => (message.type === "dealEnded" ? { ...message, ...change(message) } : undefined),
});

test("every deal is verified for a player, and none for a spectator", async () => {
  const server = await realServer({ dealPauseMs: 1000 });
  const [player, spectator] = [server.client(), server.client()];
  const verdicts = [player, spectator].map((client) => {
    const statuses = [];
    client.on("verdict", ({ deal, status }) => statuses.push(`${deal} ${status}`));
    return statuses;
  });
  player.on("dealEnded", () => server.clock.advance(1000));
  await spectator.watch((await player.createTable({ deals: 3, botLevel: "greedy" })).code);
  await Promise.all([playToEnd(player), player.start()]);
  await expect
    .poll(() => verdicts)
    .toEqual([
      ["1 verified", "2 verified", "3 verified"],
      ["1 unverified", "2 unverified", "3 unverified"],
    ]);
});

test("a deal without this client's entropy is not verified", async () => {
  const outgoing = ({ type }) => (type === "entropy" ? null : undefined);
  expect(await verdictWith({ outgoing })).toMatchObject({ status: "unverified" });
});

test("stacked hands fail", async () => {
  const verdict = await verdictWith({}, { hands: ["3D 2S", "4D 5D", "6D 7D", "8D 9D"] });
  expect(verdict).toMatchObject({ status: "failed", reason: expect.stringContaining("did not hold") });
});

test("another seed fails, with or without a commitment to match", async () => {
  const seed = "a".repeat(64);
  const swapped = (more) => onDealEnded(({ shuffle }) => ({ shuffle: { ...shuffle, seed, ...more } }));
  expect((await verdictWith(swapped({}))).reason).toContain("does not match its commitment");
  expect((await verdictWith(swapped({ commitment: commitmentTo(seed) }))).reason).toContain(
    "shown beforehand",
  );
});

test("a revealed hand that is not the one held fails", async () => {
  const verdict = await verdictWith(
    onDealEnded(({ hands }) => ({ hands: hands.with(0, [...hands[0], "3D"]) })),
  );
  expect(verdict.reason).toContain("not the one it held");
});

test.for([
  ["verified", true],
  ["unverified", false],
])("after a reload in mid-deal it is %s if the entropy was stored: %s", async ([status, stored]) => {
  const server = await realServer();
  const storage = stored ? memoryStorage() : undefined;
  const before = server.client({ storage });
  await startShortMatch(before);
  before.close();
  const after = server.client({ storage, token: before.player.token });
  const [verdict] = await Promise.all([after.next("verdict"), playToEnd(after)]);
  expect(verdict.status).toBe(status);
});
