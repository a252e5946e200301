import { describe, expect, test } from "vitest";
import { failureOf, hellos, memoryStorage, realServer, typesOf, withMocks } from "./rig.ts";

describe("storage", () => {
  test("keeps a guest across a reload, and forgets a token that the server does not know", async () => {
    const server = await realServer();
    const storage = memoryStorage();
    const { playerId } = await server.client({ storage }).ready();
    expect(await server.client({ storage }).ready()).toMatchObject({ playerId });

    storage.setItem(`bigtwo:${server.url}`, JSON.stringify({ version: 1, token: playerId }));
    const stranger = server.client({ storage });
    expect(await failureOf(stranger.ready())).toMatchObject({ code: "bad_token" });
    stranger.reconnect();
    expect((await stranger.ready()).playerId).not.toBe(playerId);
  });

  test("reads version 1", async () => {
    const { default: stored } = await import("./fixtures/memory-v1.json");
    const storage = { getItem: () => JSON.stringify(stored), setItem() {} };
    const { client, server } = await withMocks([], { storage, transport: "auto" });
    await client.ready();
    expect([hellos(server)[0].token, client.state.transport]).toEqual([stored.token, "sse"]);
  });

  test.for(["{", "null", '{"version":2,"token":"t"}', null])(
    "%j, or storage that throws, is as none",
    async (text) => {
      const fail = () => JSON.parse("");
      const { client, server } = await withMocks([], {
        storage: { getItem: () => text ?? fail(), setItem: fail },
      });
      await client.ready();
      expect([typesOf(server), hellos(server)[0].token]).toEqual([["hello"], undefined]);
    },
  );
});
