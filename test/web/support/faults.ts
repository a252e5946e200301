import axe from "axe-core";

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

/** What axe-core objects to on the screen, and what is wider than its box. */
export const faultsOn = async (page) => [...(await violationsOn(page)), ...(await overflowOn(page))];
