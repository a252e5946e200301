// node --test real-server.test.js
import assert from "node:assert/strict";
import { test } from "node:test";
import { startTestServer } from "bigtwo/testing";

test("a player who runs out of time passes", async (t) => {
  const server = await startTestServer({ hands: ["3D 4D", "5D 6D 7D"] });
  t.after(() => server.close());
  const [first, second] = [server.client(), server.client()];
  const { code } = await first.createTable({ seats: 2, deals: 1, turnSeconds: 30 });
  await second.join(code);
  await first.start();

  await first.play(["3D"]);
  server.clock.advance(30_000);
  assert.equal((await first.next("passed")).timedOut, true);

  await first.play(["4D"]);
  const { result } = await second.until((view) => view.phase === "ended");
  assert.deepEqual(result.scores, [3, -3]);
});
