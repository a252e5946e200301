import { expect, onTestFinished, test } from "vitest";
import { dial, playerInMatch, runningServer } from "../../support/running-server.ts";

test("an event loop that is really held up refuses new tables, and serves the running one", async () => {
  const { url, adminUrl } = await runningServer({ maxLagMs: 10, adminPort: 0 });
  const player = await playerInMatch(url);
  const newcomer = await dial(url);
  await newcomer.ask("hello");

  const stalls = setInterval(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150), 1);
  onTestFinished(() => clearInterval(stalls));
  await expect
    .poll(async () => (await fetch(`${adminUrl}/metrics`)).text())
    .toContain("\nbigtwo_overloaded 1");
  expect(await newcomer.ask("createTable")).toMatchObject({ code: "unavailable" });
  expect(await player.ask("sync")).toMatchObject({ type: "ok" });
});
