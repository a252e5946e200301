// node --test mock-server.test.js
import assert from "node:assert/strict";
import { test } from "node:test";
import { createClient } from "bigtwo/client";
import { Feed, ok, refusal, snapshot, startMockServer, when } from "bigtwo/testing";

test("a player who finds one table full joins another and hears its chat", async (t) => {
  const events = new Feed();
  const server = await startMockServer(
    when("join", { table: "FULL" }).respond(refusal("table_full")).expect(1),
    when("join")
      .respond((command) => [ok({ tableId: command.table, seat: 0 }), snapshot({ tableId: command.table })])
      .forward(events)
      .expect({ min: 1, max: 2 }),
    when("leave").expect(0),
  );
  const client = createClient({ url: server.url });
  t.after(() => client.close());
  t.after(() => server.close());

  await assert.rejects(client.join("FULL"), { code: "table_full" });
  await client.join("OPEN");
  events.push({ type: "chat", seat: 1, playerId: "p2", name: "Player 2", text: "Welcome" });

  assert.equal((await client.next("chat")).text, "Welcome");
  server.verify();
});
