import axe from "axe-core";
import { expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.ts";
import { tour } from "./support/tour.ts";
import { DESKTOP, PHONE, PHONE_ON_ITS_SIDE, sharedBrowser } from "./support/visitor.ts";

async function violationsOn(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`));
}

const overflowOn = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll("html, dialog, .result, .panel, .table, .plate > .who")]
      .filter((element) => element.scrollWidth > element.clientWidth + 1)
      .map((element) => `too wide: ${element.localName}.${element.className}`),
  );

describeInBrowser("every screen", () => {
  const visit = sharedBrowser();

  it.each([
    ["en", "light", PHONE],
    ["zh-Hant", "dark", DESKTOP],
    ["fil", "dark", PHONE_ON_ITS_SIDE],
  ])(
    "in %s, %s, at %j passes axe and keeps awkward names in bounds",
    async (locale, colorScheme, viewport) => {
      const { texts } = await import(`../../web/i18n/${locale.toLowerCase()}/index.ts`);
      const faults = [];
      await tour(visit, { locale, texts }, async (screen, page) => {
        await page.setViewportSize(viewport);
        await page.emulateMedia({ colorScheme });
        for (const fault of [...(await violationsOn(page)), ...(await overflowOn(page))])
          faults.push(`${screen}: ${fault}`);
        await page.setViewportSize(PHONE);
      });
      expect(faults).toEqual([]);
    },
  );
});
