import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bigtwo } from "../support/server-process.ts";
import { killUnderPlay } from "./kill-under-play.ts";

// It starts four servers in turn, which on a crowded machine can outlast the usual timeout.
test("after SIGKILL under play, nothing that anyone saw is lost and every match is finished", async () => {
  const { data, server, everyone } = await killUnderPlay({ seed: 1, kills: 2, deals: 3, maxMessages: 400 });

  const second = bigtwo("serve", "--data", data);
  expect(await second.exited).toBe(2);
  expect(second.output.stderr).toMatch(/^bigtwo: The data folder .* is in use by another bigtwo process/);
  expect(await server.readiness()).toBe(200);

  const stored = readdirSync(data)
    .map((name) => readFileSync(join(data, name), "latin1"))
    .join();
  const isStored = (text) => stored.includes(text);
  expect(everyone.map(({ playerId, token }) => [isStored(playerId), isStored(token)])).toEqual(
    everyone.map(() => [true, false]),
  );
}, 180_000);
