import { expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.ts";
import { faultsOn } from "./support/faults.ts";
import { tour } from "./support/tour.ts";
import { DESKTOP, PHONE, PHONE_ON_ITS_SIDE, sharedBrowser } from "./support/visitor.ts";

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
        for (const fault of await faultsOn(page)) faults.push(`${screen}: ${fault}`);
        await page.setViewportSize(PHONE);
      });
      expect(faults).toEqual([]);
    },
  );
});
