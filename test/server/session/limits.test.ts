import { describe, expect, it } from "vitest";
import { harness, Person } from "../../support/harness.ts";

const WAITING = { start: false };

describe("limits", () => {
  it("close a channel with no hello in time, although it pings", async () => {
    const server = harness();
    const [silent, prompt] = [new Person(server.core), await server.person()];
    await server.advance(9999);
    expect(await silent.send("ping")).toMatchObject({ type: "ok" });
    await server.advance(1);
    expect([silent.closeCode, prompt.closeCode]).toEqual([4003, null]);
  });

  it("bound new guests per address and hour, but let known players in", async () => {
    const server = harness({ limits: { maxGuestsPerIpPerHour: 1 } });
    const { token } = await server.person();
    expect((await server.person()).welcome).toMatchObject({ code: "rate_limited" });
    expect((await server.person({ token })).welcome.type).toBe("ok");
    expect((await server.person({}, "192.0.2.9")).welcome.type).toBe("ok");
    await server.advance(3_600_000);
    expect((await server.person()).welcome.type).toBe("ok");
  });

  it("stop the guessing of invite codes, even of a right one", async () => {
    const server = harness({ limits: { maxWrongCodesPerIpPerMinute: 2 } });
    const [{ view }] = await server.table(1, {}, WAITING);
    const guesser = await server.person();
    const codes = [];
    for (const table of ["AAAA", "BBBB", view.code]) codes.push((await guesser.send("join", { table })).code);
    expect(codes).toEqual(["no_such_table", "no_such_table", "rate_limited"]);
    await server.advance(60_000);
    expect(await guesser.send("join", { table: view.code })).toMatchObject({ seat: 1 });
  });

  it("stop the guessing of invite codes over many connections at once", async () => {
    const server = harness({ limits: { maxWrongCodesPerIpPerMinute: 2 } });
    const [{ view }] = await server.table(1, {}, WAITING);
    const guessers = [await server.person(), await server.person(), await server.person()];
    const guesses = ["AAAA", "BBBB", view.code].map((table, at) => guessers[at].send("join", { table }));
    const codes = (await Promise.all(guesses)).map(({ code }) => code);
    expect(codes).toEqual(["no_such_table", "no_such_table", "rate_limited"]);
  });

  it("per address are all off when connections per address is 0", async () => {
    const limits = { maxConnectionsPerIp: 0, maxGuestsPerIpPerHour: 1, maxWrongCodesPerIpPerMinute: 1 };
    const server = harness({ limits });
    for (const person of [await server.person(), await server.person()]) {
      expect(await person.send("join", { table: "AAAA" })).toMatchObject({ code: "no_such_table" });
    }
  });

  it("bound tables and spectators", async () => {
    const server = harness({ limits: { maxTables: 1, maxSpectators: 1 } });
    const [host] = await server.table(1, {}, WAITING);
    const [first, second] = [await server.person(), await server.person()];
    expect(await first.send("createTable")).toMatchObject({ code: "unavailable" });
    expect(await first.send("watch", { table: host.view.code })).toMatchObject({ type: "ok" });
    expect(await second.send("watch", { table: host.view.code })).toMatchObject({ code: "table_full" });
    await host.send("leave");
    expect(first.messages.at(-1)).toMatchObject({ type: "left", reason: "closed" });
    expect(await first.send("createTable")).toMatchObject({ type: "ok" });
  });

  it("bound chat, which only seated players send and the whole table hears", async () => {
    const server = harness({ limits: { maxChatsPerMinute: 2 } });
    const [talker] = await server.table(1, {}, WAITING);
    const watcher = await server.person();
    await watcher.send("watch", { table: talker.view.code });
    expect(await watcher.send("chat", { text: "psst" })).toMatchObject({ code: "not_seated" });
    await talker.send("chat", { text: "<b>你好</b>" });
    await talker.send("phrase", { phrase: "goodLuck" });
    expect(await talker.send("chat", { text: "more" })).toMatchObject({ code: "rate_limited" });
    const from = { seat: 0, playerId: talker.playerId, name: "P0" };
    expect(watcher.messages.slice(-2)).toEqual([
      { type: "chat", text: "<b>你好</b>", ...from },
      { type: "phrase", phrase: "goodLuck", ...from },
    ]);
  });

  it("bound how much a client can add to a journal, and the match can still be played", async () => {
    const [host, guest] = await harness().table(2, {}, WAITING);
    const { commitment } = host.view;
    let [reply, accepted] = [null, -1];
    while (reply?.type !== "error") {
      host.messages.length = 0;
      reply = await host.send("entropy", { commitment, value: String(++accepted).padStart(64, "0") });
    }
    expect([accepted, reply.code]).toEqual([1998, "rate_limited"]);
    // Otherwise one player could keep the others out of every shuffle.
    expect(await guest.send("entropy", { commitment, value: "a".repeat(64) })).toMatchObject({ type: "ok" });
    expect(await host.send("start")).toMatchObject({ type: "ok" });
  });

  it("bound the commands that wait on a channel, and each still gets one reply", async () => {
    const person = new Person(harness().core);
    const replies = await Promise.all([
      person.send("hello"),
      ...Array.from({ length: 300 }, () => person.send("ping")),
    ]);
    expect(replies.filter(({ code }) => code === "rate_limited")).toHaveLength(300 - 256);
    expect(person.messages).toHaveLength(301);
  });
});
