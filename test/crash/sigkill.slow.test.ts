import { expect, test } from "vitest";
import { scratchFolder } from "../support/running-server.ts";
import { serverProcess } from "../support/server-process.ts";
import { killUnderPlay } from "./kill-under-play.ts";
import { playOut, witnesses } from "./witness.ts";

// Long enough that kills also land while the journal is being folded and its log checkpointed.
test("twelve kills in long matches lose nothing", () =>
  killUnderPlay({ seed: 2, kills: 12, deals: 40, maxMessages: 2500 }));

test("a rated result counts once, though the server is killed as the last move is sent and again after it", async () => {
  const data = scratchFolder();
  let server = await serverProcess(data);
  const people = await witnesses(server.url, 4);
  for (const person of people) {
    person.onTraffic = ({ type, cards }) => {
      const { view } = person;
      if (type === "play" && view.deal === view.deals && cards.length === view.hand.length) server.kill();
    };
    await person.ask("quickMatch");
  }
  for (const person of people) person.play();
  await server.exited;
  for (const person of people) person.onTraffic = () => {};

  const boards = [];
  for (let restart = 0; restart < 2; restart++) {
    server = await serverProcess(data);
    await Promise.all(people.map((person) => person.reconnect(server.url)));
    await playOut(server, people);
    boards.push((await server.json("/api/leaderboard")).players);
    for (const person of people) expect((await person.ask("history")).matches).toHaveLength(1);
    await server.kill();
  }
  expect(boards[0].map((row) => row.matches)).toEqual([1, 1, 1, 1]);
  expect(boards[1]).toEqual(boards[0]);
});
