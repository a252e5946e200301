import { expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.ts";
import { runningServer } from "../support/running-server.ts";
import { button, cardsShown, hand, heading, link, playByHints, sharedBrowser } from "./support/visitor.ts";

// Any name but localhost makes an insecure page, as an address on a LAN does.
const LAN_HOST = "family.test";

const nameOn = async (page) => {
  await link(page, /^Guest/).waitFor();
  return link(page, /^Guest/).textContent();
};

async function playNow(page) {
  await button(page, "Play now").click();
  await page.getByRole("button", { name: "Hint", disabled: false }).waitFor();
  return cardsShown(page);
}

describeInBrowser("identity and hosting", () => {
  const visit = sharedBrowser([`--host-resolver-rules=MAP ${LAN_HOST} 127.0.0.1`, "--no-proxy-server"]);

  it("carries a player and their seat to another device, after asking", async () => {
    const server = await runningServer();
    const first = await visit(server.url);
    const dealt = await playNow(first);
    await first.goto(`${server.url}/me`);
    await button(first, "Show my link").click();
    const carried = await first.getByLabel("Your private link").inputValue();

    const second = await visit(server.url);
    const ownName = await nameOn(second);
    await second.goto(carried);
    await button(second, "Cancel").click();
    expect([await nameOn(second), second.url()]).toEqual([ownName, `${server.url}/`]);
    await second.goto(`${server.url}/#token=wrong`);
    await button(second, "Use this profile").click();
    await second.getByText("That profile link does not work.").waitFor();
    expect(await nameOn(second)).toBe(ownName);

    await second.goto(carried);
    await button(second, "Use this profile").click();
    await expect.poll(() => cardsShown(second)).toEqual(dealt);
    await second.reload();
    await expect.poll(() => cardsShown(second)).toEqual(dealt);
    await button(first, "Continue here").click();
    await second.getByText("in another tab or on another device").waitFor();
  });

  it("starts as a new guest when the server no longer knows the token", async () => {
    const server = await runningServer();
    const page = await visit(server.url);
    await playNow(page);
    const { port } = server;
    await server.close();
    await runningServer({ port });
    await page.getByText("The table has closed.").waitFor();
    expect(await playNow(page)).toHaveLength(13);
  });

  it("with the operator's own login, asks a stranger to sign in and lets a member play", async () => {
    let tries = 0;
    function authenticate({ headers }) {
      tries++;
      return headers.cookie === "member=1" ? { subject: "member-1", name: "Member" } : false;
    }
    const server = await runningServer({ hooks: { authenticate } });
    const page = await visit(server.url);
    await expect.poll(() => tries).toBe(3);
    await page.getByText("Sign in on this site first").waitFor();
    await page.context().addCookies([{ name: "member", value: "1", url: server.url }]);
    await button(page, "Try again").click();
    await link(page, "Member").click();
    await heading(page, "Your matches").waitFor();
    expect([tries, await heading(page, "Use another device").count()]).toEqual([4, 0]);
  });

  it("works at a plain-HTTP address, under a path prefix", async () => {
    const server = await runningServer({ prefix: "/games/two" });
    const page = await visit(`http://${LAN_HOST}:${server.port}/games/two/new`);
    expect(await page.evaluate(() => isSecureContext)).toBe(false);
    await page.getByLabel("Deals").fill("1");
    await button(page, "Create table").click();
    await button(page, "Copy").click();
    await button(page, "Copied").waitFor();
    expect(await page.getByLabel("Invite link").inputValue()).toBe(page.url());
    await page.reload();
    await button(page, "Start").click();
    await playByHints(page, heading(page, "Deal over"), true);
    await page.getByText("Shuffle verified").waitFor();
    await link(page, "Replay").click();
    await page.getByLabel("Expert review").selectOption({ index: 1 });
    await page.getByText("The expert agrees with").waitFor();
  });

  it("plays where WebSocket is blocked", async () => {
    const server = await runningServer();
    const page = await visit("about:blank");
    await page.routeWebSocket(/ws$/, (socket) => socket.close());
    await page.goto(server.url);
    await playNow(page);
    expect(await hand(page).count()).toBe(13);
  });

  it("can be installed to a home screen", async () => {
    const page = await visit(`${(await runningServer()).url}/rules`);
    const devtools = await page.context().newCDPSession(page);
    const { errors, data } = await devtools.send("Page.getAppManifest");
    const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
    // A test's context counts as a private window, from which nothing installs.
    const obstacles = installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito");
    expect([errors, obstacles, JSON.parse(data).display]).toEqual([[], [], "standalone"]);
  });

  it("keeps the chosen theme, deck and language", async () => {
    const page = await visit((await runningServer()).url, { locale: "id-ID", colorScheme: "light" });
    const colours = () =>
      page.evaluate(() => [
        getComputedStyle(document.documentElement).backgroundColor,
        getComputedStyle(document.querySelector(".suit-D")).color,
      ]);
    await button(page, "Pengaturan").click();
    const [lightPage, red] = await colours();
    await page.getByLabel("Gelap").check();
    await page.getByLabel("Kartu empat warna").check();
    await page.getByLabel("Bahasa").selectOption("简体中文");
    await page.reload();
    await button(page, "马上玩").waitFor();
    const [darkPage, blue] = await colours();
    expect([darkPage === lightPage, blue === red, await page.getAttribute("html", "lang")]).toEqual([
      false,
      false,
      "zh-Hans",
    ]);
  });
});
