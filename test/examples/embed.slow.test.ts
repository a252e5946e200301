import { expect, onTestFinished, test } from "vitest";
import { describeInBrowser, launchBrowser } from "../support/browser.ts";
import { playToEnd, runScript, sdkClient } from "../support/program.ts";
import { hello } from "../support/running-server.ts";

// Neither example calls process.exit, so an exit code of 0 shows that close() left no handle open.

test("the plain http example serves its own page and the game, and ends by itself", async () => {
  const { child, exited, address } = runScript("examples/embed/http.js");
  const url = await address();
  expect(await (await fetch(new URL("/", url))).text()).toContain("My site");
  expect(await (await fetch(url)).text()).toContain("<script");
  for (const transport of ["websocket", "sse"]) {
    const client = sdkClient({ url, transport });
    await client.createTable();
    await client.start();
  }
  child.kill("SIGTERM");
  expect(await exited).toBe(0);
});

test("the Express example signs players in by its own cookie, and hears the result", async () => {
  const { child, exited, address, output } = runScript("examples/embed/express.js");
  const login = await address();
  const url = new URL("/bigtwo", login).href;
  expect(await hello(url)).toMatchObject({ code: "not_authenticated" });

  const signIn = async (user) => {
    const { headers } = await fetch(new URL(user, login), { redirect: "manual" });
    return sdkClient({ url, headers: { cookie: headers.get("set-cookie").split(";")[0] } });
  };
  const [mei, ling] = [await signIn("mei"), await signIn("ling")];
  const { code } = await mei.createTable({ seats: 2, deals: 1 });
  await ling.join(code);
  const chat = ling.next("chat");
  await mei.send("chat", { text: "see https://spam.example" });
  expect(await chat).toMatchObject({ name: "mei", text: "see [link]" });
  await mei.start();
  await Promise.all([playToEnd(mei), playToEnd(ling)]);
  await expect.poll(() => output.stdout).toMatch(/(mei|ling) won at/);
  child.kill("SIGTERM");
  expect(await exited).toBe(0);
});

describeInBrowser("the Express example in a browser", () => {
  test("signing in leads to the page under the prefix, where the cookie alone gets a hand", async () => {
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ locale: "en" });
    await page.goto(await runScript("examples/embed/express.js").address());
    await page.getByRole("button", { name: "Play now" }).click();
    const cards = page.getByRole("group", { name: "Your hand" }).getByRole("button");
    await expect.poll(() => cards.count()).toBe(13);
    await page.reload();
    await expect.poll(() => cards.count()).toBe(13);
  });
});
