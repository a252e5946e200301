import { MemoryStore } from "../../../server/store/memory.ts";
import { translator } from "../../../web/i18n/translate.ts";
import { playToEnd } from "../../support/program.ts";
import { runningServer } from "../../support/running-server.ts";
import { friend, HANDS, moveAs, select } from "./visitor.ts";

export const AWKWARD_NAMES = [
  "<img src=x onerror=alert(1)>WWWWWWWWWWWW",
  "玩家 🀄",
  "لاعب Z\u0351\u036b\u0343\u036a\u0302a",
];

/** Leads one person through every screen and dialog, and calls `stop(name, page)` at each. */
export async function tour(visit, { locale, texts, names = AWKWARD_NAMES }, stop) {
  const t = translator(() => texts);
  let scripted = HANDS;
  // The tour's one rated match is abandoned, which rates no one.
  const leaders = names.map((name, place) => ({
    playerId: `${place}`,
    name,
    rating: 1200 - place,
    matches: 3,
  }));
  const store = Object.assign(new MemoryStore(), { leaderboard: async () => leaders });
  const server = await runningServer(
    { offerBotsAfterMs: 0, autoStartMs: 0, dealPauseMs: 600_000, standInAfterMs: 0 },
    { chooseHands: () => scripted, store },
  );
  const page = await visit(server.url, { locale });
  const named = (role, key) => page.getByRole(role, { name: t(key), exact: true });
  const press = (key) => named("button", key).last().click();
  const see = async (name, locator) => {
    await locator.first().waitFor();
    await stop(name, page);
  };
  const open = async (name, path, locator) => {
    await page.goto(`${server.url}/${path}`);
    await see(name, locator);
  };
  const dialog = async (name, key) => {
    await press(key);
    await see(name, page.getByRole("dialog"));
    await press("app.close");
  };

  await see("home", named("button", "home.playNow"));
  await dialog("settings", "settings.title");
  await open("rules", "rules", named("heading", "rules.scoring"));
  await open("dead-link", "t/NOSUCH", page.getByRole("alert"));
  await open("new-table", "new", named("button", "create.submit"));
  await page.getByText(t("create.options")).click();
  await see("rule-options", named("button", "create.submit"));
  await page.getByLabel(t("create.seconds")).fill("600");
  await press("create.submit");

  const code = await page.locator(".invite-code").textContent();
  const friends = [await friend(server, names[0], code), await friend(server, names[1], code)];
  await see("waiting-room", page.getByText(names[1], { exact: true }));
  friends.push(await friend(server, names[2], code));
  await press("wait.start");
  await see("opening", named("group", "table.hand"));
  await select(page, "3D 3S");
  await press("table.play");
  await moveAs(friends[0], "8D 8S");
  await moveAs(friends[1]);
  await moveAs(friends[2], "JC JS");
  await press("kind.pair");
  await see("trick", named("button", "table.play"));
  await friends[0].send("chat", { text: `${names[0]}${"W".repeat(150)}` });
  await friends[1].send("phrase", { phrase: "wellPlayed" });
  await dialog("chat", "chat.title");
  await dialog("table-rules", "table.rules");
  await dialog("leave", "table.leave");

  const watcher = await visit(`${server.url}/t/${code}`, { locale });
  await watcher.getByRole("alert").waitFor();
  await stop("table-full", watcher);
  await watcher.getByRole("link", { name: t("tables.watch") }).click();
  friends[1].close();
  await watcher.getByText(t("table.standIn")).waitFor();
  await stop("watching", watcher);
  await watcher.close();

  const playOut = async (until) => {
    for (const client of friends.filter(({ state }) => state.status === "connected"))
      playToEnd(client).catch(() => {});
    const pass = page.getByRole("button", { name: t("table.pass"), exact: true });
    for (;;) {
      await page.locator(".on-turn").or(until).first().waitFor();
      if (await until.isVisible()) return;
      await page.keyboard.press("Escape");
      if (await pass.isDisabled()) await page.locator("[data-card]").first().click();
      await page.keyboard.press((await pass.isDisabled()) ? "p" : "x");
    }
  };
  await playOut(named("heading", "result.title"));
  await see("deal-over", named("heading", "result.title"));
  await dialog("scores", "table.scores");

  scripted = null;
  const other = await friend(server, names[1]);
  await other.createTable({ seats: 3, deals: 1, rules: "hong-kong", turnSeconds: 600 });
  await open("open-tables", "tables", named("link", "tables.join"));
  await open("seated-elsewhere", `t/${other.view.code}`, page.getByRole("alert"));
  await press("join.leaveOther");
  await named("heading", "wait.invite").waitFor();
  await other.start();
  await see("three-seats", named("group", "table.hand"));
  playToEnd(other).catch(() => {});
  await playOut(named("heading", "match.over"));
  await see("match-over", page.getByText(t("result.verified")));
  await named("link", "replay.title").click();
  await page.getByLabel(t("review.title")).selectOption({ index: 2 });
  await page.locator(".replay .chip").last().click();
  await see("replay", page.locator(".commentary strong"));
  await open("open-file", "r", page.getByLabel(t("replay.open")));

  await open("quick-match", "quick", named("button", "quick.find"));
  await press("quick.find");
  await other.send("quickMatch");
  await see("searching", page.getByText(t("quick.waiting", { n: 2 })));
  await press("quick.bots");
  await named("group", "table.hand").waitFor();
  await press("table.leave");
  await page
    .getByRole("dialog")
    .getByRole("button", { name: t("table.leave") })
    .click();
  await other.until((view) => view.rated && view.deal > 0);
  await other.leave();
  await named("link", "me.history").click();
  await see("profile", named("link", "replay.title"));
  await press("carry.show");
  await see("carry-link", page.getByLabel(t("carry.link")));
  const carried = await page.getByLabel(t("carry.link")).inputValue();
  await open("leaderboard", "leaderboard", page.getByRole("table"));
  await page.goto(carried);
  await see("carry-question", named("button", "carry.accept"));
  await press("carry.accept");
  await press("home.playNow");
  await named("group", "table.hand").waitFor();
  await server.close();
  await see("reconnecting", page.getByText(t("app.reconnecting")));
}
