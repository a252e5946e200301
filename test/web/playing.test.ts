import { gzipSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import { describeInBrowser } from "../support/browser.ts";
import { playToEnd, startShortMatch } from "../support/program.ts";
import { runningServer, scratchFolder } from "../support/running-server.ts";
import {
  button,
  card,
  cardsSelected,
  cardsShown,
  friend,
  HANDS,
  hand,
  heading,
  joinFriend,
  link,
  moveAs,
  playByHints,
  select,
  sharedBrowser,
  status,
} from "./support/visitor.ts";

// A browser on a busy machine is slow, and the limit is only there to catch a hang.
vi.setConfig({ testTimeout: 180_000 });

describeInBrowser("playing in a browser", () => {
  const visit = sharedBrowser();
  const scripted = (options = {}) => runningServer(options, { chooseHands: () => HANDS });

  it("deals after one tap, keeps the hand over a reload, and ends with a verified deal", async () => {
    const server = await runningServer({ dealPauseMs: 600_000 });
    const page = await visit("about:blank");
    const fetched = new Set<string>();
    page.on("request", (request) => fetched.add(request.url()));
    await page.goto(server.url);
    await button(page, "Play now").click();
    await page.getByRole("button", { name: "Hint", disabled: false }).waitFor();

    expect([...fetched].filter((url) => !url.startsWith(`${server.url}/`))).toEqual([]);
    const bodies = await Promise.all([...fetched].map(async (url) => (await fetch(url)).arrayBuffer()));
    expect(bodies.reduce((sum, body) => sum + gzipSync(body).length, 0)).toBeLessThan(100 * 1024);
    expect(await hand(page).count()).toBe(13);
    expect(await page.title()).toBe("● Your turn · Big Two");

    const dealt = await cardsShown(page);
    await page.reload();
    await expect.poll(() => cardsShown(page)).toEqual(dealt);
    await playByHints(page, heading(page, "Deal over"), true);
    await page.getByText("Shuffle verified").waitFor();
  });

  it("seats two browsers at one table, where they chat and see each other's plays", async () => {
    const server = await scripted();
    const host = await visit(`${server.url}/new`);
    await host.getByLabel("Seconds a turn").fill("600");
    await button(host, "Create table").click();
    const guest = await visit(await host.getByLabel("Invite link").inputValue());
    await guest.getByLabel("Your name").fill("<b>玩家</b>");
    await button(guest, "Save").click();
    await host.getByText("<b>玩家</b>", { exact: true }).waitFor();
    await button(host, "Start").click();

    await select(guest, "8D 8S");
    await select(host, "3D 4C");
    expect([await status(host), await button(host, "Play").isEnabled()]).toEqual([
      "These cards do not make a play",
      false,
    ]);
    await button(host, "Pair").click();
    await button(host, "Play").click();
    await guest.getByRole("img", { name: "3 of diamonds, 3 of spades" }).waitFor();
    expect(await cardsSelected(guest)).toEqual(["8D", "8S"]);
    await button(guest, "Play").click();
    await host
      .getByRole("log")
      .getByText("<b>玩家</b>: Pair, eights (8 of diamonds, 8 of spades).")
      .waitFor({ state: "attached" });

    await button(guest, "Chat").click();
    await guest.getByLabel("Message").fill("<i>hi</i>");
    await guest.keyboard.press("Enter");
    await button(host, "Chat").click();
    const line = host.getByRole("log", { name: "Chat" }).getByText("<i>hi</i>");
    await line.waitFor();
    await host.getByLabel("Mute <b>玩家</b>").check();
    expect(await line.count()).toBe(0);
  });

  it("finds a rated quick match, which has no hint", async () => {
    const server = await runningServer({ autoStartMs: 0 });
    const page = await visit(`${server.url}/quick`);
    await button(page, "Find a match").click();
    await page.getByText("Only you so far").waitFor();
    for (const name of ["A", "B", "C"]) await (await friend(server, name)).send("quickMatch");
    await expect.poll(() => hand(page).count()).toBe(13);
    expect([await button(page, "Pass").count(), await button(page, "Hint").count()]).toEqual([1, 0]);
  });

  it("lists a table as it opens, and shows a spectator the plays but no hand", async () => {
    const server = await scripted();
    const page = await visit(`${server.url}/tables`);
    await page.getByText("No open tables right now.").waitFor();
    const player = await friend(server, "Player");
    await player.createTable({ seats: 4, turnSeconds: 600 });
    await friend(server, "Slow", player.view.code);
    await player.start();
    await link(page, "Watch").click();
    await page.getByText("You are watching").waitFor();
    await moveAs(player, "3D");
    await page.getByRole("img", { name: "3 of diamonds" }).waitFor();
    expect(await page.locator(".card").count()).toBe(1);
  });

  it("mends itself after a restart of the server in mid-deal", async () => {
    const options = { inMemory: false, data: scratchFolder() };
    const server = await scripted(options);
    const { host, page } = await joinFriend(visit, server);
    await host.start();
    await moveAs(host, "3D");
    await card(page, "4D").click();
    const { port } = server;
    await server.close();
    await page.getByText("Reconnecting").waitFor();
    await scripted({ ...options, port });
    await page.getByText("Reconnecting").waitFor({ state: "detached" });
    await button(page, "Play").click();
    expect((await host.until((view) => view.history[1])).history[1]).toEqual({ seat: 1, cards: ["4D"] });
  });

  it("replays a match move by move, with the expert's review", async () => {
    const server = await runningServer();
    const player = await friend(server, "Player");
    await startShortMatch(player);
    const { tableId, history, result } = await playToEnd(player);
    const page = await visit(`${server.url}/r/${tableId}`);
    const open = page.locator(".board li > .fan .card");
    await expect.poll(() => open.count()).toBe(52);
    await page.keyboard.press("ArrowRight");
    await expect.poll(() => open.count()).toBe(52 - history[0].cards.length);
    await button(page, "Last move").click();
    expect(await open.count()).toBe(result.hands.flat().length);
    await page.getByLabel("Expert review").selectOption("Player");
    await page.getByText(/The expert agrees with \d+ of [1-9]/).waitFor();
    const download = await fetch(await link(page, "Download JSON").getAttribute("href"));
    expect(await download.json()).toMatchObject({ format: "bigtwo-match", tableId });
  });

  it("selects and plays with the keyboard alone", async () => {
    const server = await scripted();
    const { host, page } = await joinFriend(visit, server);
    await host.start();
    await moveAs(host, "3D 3S");
    await expect.poll(() => status(page)).toBe("Your turn");
    for (const key of ["ArrowRight", "Space", "Escape", "ArrowRight", "Space", "Tab", "Enter"])
      await page.keyboard.press(key);
    expect(await status(page)).toBe("Pair, fours");
    await page.keyboard.press("t");
    await page.getByText("To beat: Pair, threes. Host: 11 cards.").waitFor({ state: "attached" });
    await page.keyboard.press("p");
    expect((await host.until((view) => view.history[1])).history[1].cards).toEqual(["4D", "4H"]);
    await expect.poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe("Your hand");
  });
});
