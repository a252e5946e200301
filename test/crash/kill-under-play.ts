import { expect } from "vitest";
import { scratchFolder } from "../support/running-server.ts";
import { seededDice } from "../support/seeded.ts";
import { serverProcess } from "../support/server-process.ts";
import { playOut, startTable, Witness, witnesses } from "./witness.ts";

const TABLES = [
  { people: 4, rules: "standard", seats: 4 },
  { people: 2, rules: "hong-kong", seats: 4 },
  { people: 1, rules: "taiwan", seats: 3 },
  { people: 2, rules: "pusoy-dos", seats: 2 },
];

/**
 * Plays at several tables and kills the server, each time after a seeded number of messages. The seed does
 * not fix the cards or the timing: those are the real server's.
 */
export async function killUnderPlay({ seed, kills, deals, maxMessages }) {
  const dice = seededDice(seed);
  const data = scratchFolder();
  let server = await serverProcess(data);
  const groups = await Promise.all(TABLES.map(({ people }) => witnesses(server.url, people)));
  await Promise.all(groups.map((group, index) => startTable(group, { ...TABLES[index], deals })));
  const everyone = groups.flat();
  const invitations = [];

  for (let kill = 0; kill < kills; kill++) {
    const [host] = await witnesses(server.url, 1);
    let messagesLeft = 1 + dice.below(maxMessages);
    const inviteAt = dice.below(messagesLeft);
    const { child, exited } = server;
    function count() {
      if (--messagesLeft === inviteAt)
        host.ask("createTable").then((reply) => invitations.push({ host, ...reply }));
      if (messagesLeft === 0) child.kill("SIGKILL");
    }
    for (const person of everyone) person.onTraffic = count;
    for (const person of everyone) person.play();
    await exited;
    expect(child.signalCode).toBe("SIGKILL");
    expect(everyone.some(({ view }) => view.phase !== "ended")).toBe(true);

    server = await serverProcess(data);
    await Promise.all(everyone.map((person) => person.reconnect(server.url)));
    await host.connect(server.url);
  }

  await playOut(server, everyone);
  expect(everyone.flatMap((person) => person.refusals)).toEqual([]);
  for (const { host, code, tableId } of invitations) {
    const guest = new Witness();
    await guest.connect(server.url);
    expect(await guest.ask("join", { table: code })).toMatchObject({ tableId, seat: 1 });
    expect((await host.connect(server.url)).tableId).toBe(tableId);
  }
  return { data, server, everyone };
}
