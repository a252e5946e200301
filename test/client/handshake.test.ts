import { describe, expect, test, vi } from "vitest";
import { ClientError } from "../../client/node.ts";
import { ok, when } from "../../testing/index.ts";
import { failureOf, hellos, realServer, through, withMocks } from "./rig.ts";

describe("the handshake", () => {
  test("runs in order on every connection, ahead of what is queued, with a fresh token", async () => {
    let tokens = 0;
    const handshake = ["one", "two"].map((text) => (context) => context.send("chat", { text }));
    const token = async () => `token ${++tokens}`;
    const { client, server, cutAndReturn } = await withMocks([when().upTo(99).expect({ min: 1 })], {
      handshake,
      token,
    });
    await client.start();
    await Promise.all([client.next("disconnected").then(() => client.leave()), cutAndReturn()]);
    const said = server.received.map(({ type, text, token }) => text ?? token ?? type);
    expect(said).toEqual(["token 1", "one", "two", "start", "token 2", "one", "two", "leave"]);
  });

  test("a token provider that fails is asked again", async () => {
    const token = vi.fn().mockRejectedValueOnce(new Error("offline")).mockResolvedValue("fresh");
    const { client, server, events, redial } = await withMocks([], { token });
    await redial();
    await client.ready();
    expect([events[0], hellos(server).map((hello) => hello.token)]).toEqual([
      "error callback_failed",
      ["fresh"],
    ]);
  });

  test("a step stops the client with an error that no retry can mend", async () => {
    const step = () => Promise.reject(new ClientError("not_allowed", "Too old a version"));
    const { client } = await withMocks([], { handshake: [step] });
    await expect(client.ready()).rejects.toThrow("Too old a version");
  });

  test("an empty token, from a login by cookie, is not sent back", async () => {
    const byCookie = when("hello").respond(ok({ playerId: "p", name: "Ann", token: "", tableId: null }));
    const { client, server, cutAndReturn } = await withMocks([byCookie]);
    await client.ready();
    await cutAndReturn();
    expect(hellos(server)[1]).not.toHaveProperty("token");
  });

  test("a spectator watches again, and lists and searches go on until they are stopped", async () => {
    const server = await realServer();
    const host = server.client();
    const { code } = await host.createTable();
    const { client, cutAndReturn } = await through(server);
    await client.watch(code);
    await client.send("listTables");
    await cutAndReturn(() => host.addBot("greedy"));
    expect(client.view).toMatchObject({ seat: null, seats: [{ bot: false }, { bot: true }, null, null] });

    const asked = [when("listTables").expect(2), when("quickMatch").expect(2), when().expect({ min: 1 })];
    const mocked = await withMocks(asked);
    await Promise.all([mocked.client.send("listTables", { page: 2 }), mocked.client.send("quickMatch")]);
    await mocked.cutAndReturn();
    await Promise.all([mocked.client.send("stopListing"), mocked.client.send("stopQuickMatch")]);
    await mocked.cutAndReturn();
    mocked.server.verify();
    expect(mocked.server.received[4]).toMatchObject({ type: "listTables", page: 2 });
  });

  test("resuming to a table that is gone leads to the lobby", async () => {
    const server = await realServer();
    const host = server.client();
    const { code, tableId } = await host.createTable();
    const [player, spectator] = [await through(server), await through(server)];
    await Promise.all([player.client.join(code), spectator.client.watch(code)]);
    const left = [player, spectator].map(({ client }) => client.next("left"));
    await player.cutAndReturn(() => host.send("remove", { seat: 1 }));
    await spectator.cutAndReturn(() => host.leave());
    expect(await Promise.all(left)).toMatchObject([{ tableId }, { tableId }]);
    expect([player.client.view, spectator.client.view]).toEqual([null, null]);
  });

  test("a wait for the end of a match rejects if the table has closed in the meantime", async () => {
    const server = await realServer({ hands: ["3D", "5D 6D"] });
    const host = server.client();
    const { client, cutAndReturn } = await through(server);
    await client.join((await host.createTable({ seats: 2, deals: 1 })).code);
    await host.start();
    const ended = failureOf(client.until((view) => view.phase === "ended"));
    await cutAndReturn(async () => {
      await host.play(["3D"]);
      await host.until((view) => !view.seats[1].connected);
      await host.leave();
      server.clock.advance(3_600_000);
    });
    expect(await ended).toMatchObject({ code: "table_lost", retryable: false });
  });
});
