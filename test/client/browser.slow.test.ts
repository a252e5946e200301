import { createServer } from "node:http";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeInBrowser, launchBrowser } from "../support/browser.ts";
import { inRepository } from "../support/program.ts";
import { startProxy } from "../support/proxy.ts";
import { listening, runningServer } from "../support/running-server.ts";

describeInBrowser("in Chromium, on a network that blocks WebSocket", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** The page in a game where the player holds three cards. */
  async function inGame(treatment) {
    const hands = ["3D 2H 2S", "4D 4C 4H 5D", "6D 6C 6H 7D", "8D 8C 8H 9D"].map((hand) => hand.split(" "));
    const server = await runningServer({ dealPauseMs: 600_000 }, { chooseHands: () => hands });
    const proxy = await startProxy(server.port);
    const requests = [];
    proxy.treat = (chunk) => {
      requests.push(/^\w+ \/(ws|sse)\b/.exec(chunk)?.[0]);
      return chunk.startsWith("GET /ws ") ? treatment : "pass";
    };
    const context = await browser.newContext({ locale: "en", reducedMotion: "reduce" });
    onTestFinished(() => proxy.close());
    onTestFinished(() => context.close());
    const page = await context.newPage();
    const button = (name) => page.getByRole("button", { name, exact: true });
    const cards = page.getByRole("group", { name: "Your hand" }).getByRole("button");
    await page.goto(proxy.url);
    await button("Play now").click();
    await expect.poll(() => cards.count()).toBe(3);
    return {
      page,
      proxy,
      button,
      cards,
      count: (request) => requests.filter((each) => each === request).length,
    };
  }

  test("a deal is played over SSE, through a broken stream", async () => {
    const { page, proxy, button, cards, count } = await inGame("refuse");
    for (const held of [3, 2, 1]) {
      await expect.poll(() => cards.count()).toBe(held);
      if (held === 2) {
        proxy.cut();
        await expect.poll(() => count("GET /sse")).toBe(2);
      }
      await cards.first().click();
      await button("Play").click();
    }
    await page.getByRole("heading", { name: "Deal over" }).waitFor();
    expect(count("GET /ws")).toBeGreaterThan(0);
    expect(count("POST /sse")).toBeGreaterThan(3);
  });

  test.for([
    ["listed", "mei"],
    ["let in by *", "Guest"],
  ])("a page of another origin, %s, is %s over SSE as over WebSocket", async ([standing, name]) => {
    const entryPoints = [inRepository("client/index.ts")];
    const { outputFiles } = await build({ entryPoints, bundle: true, globalName: "sdk", write: false });
    const site = await listening(
      createServer((_, response) => response.setHeader("set-cookie", "user=mei").end("A studio's page")),
    );
    const { url } = await runningServer({
      allowOrigin: [standing === "listed" ? site : "*"],
      hooks: { authenticate: ({ headers }) => headers.cookie && { subject: "1", name: "mei" } },
    });
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(site);
    await page.addScriptTag({ content: outputFiles[0].text });
    for (const transport of ["websocket", "sse"]) {
      const options = JSON.stringify({ url, transport, name: "Guest" });
      expect(await page.evaluate(`sdk.createClient(${options}).ready()`)).toMatchObject({ name });
    }
  });

  test("a WebSocket that hangs is left for SSE too", async () => {
    const { count } = await inGame("hang");
    expect([count("GET /ws"), count("GET /sse")]).toEqual([1, 1]);
  });
});
