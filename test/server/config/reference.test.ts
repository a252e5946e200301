import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue, helpOf } from "../../../server/config/catalogue.ts";

const PAGE = new URL("../../../docs/configuration.md", import.meta.url).pathname;
const MARK =
  "<!-- The rest is generated from server/config/schema.ts: npx vitest run config/reference -u -->";

const code = (text) => (text ? `\`${text}\`` : "");

function row(setting) {
  const { flag, variable, name, fallback } = setting;
  const cells = [flag?.replace(/[<>]/g, ""), variable, name, String(fallback ?? "")].map(code);
  return `| ${cells.join(" | ")} | ${helpOf(setting).replace("*", "`*`")} |`;
}

test("the reference in docs/configuration.md is what the schema says", async () => {
  const settings = catalogue();
  const sections = [...new Set(settings.map(({ group }) => group))].map((title) =>
    [
      `## ${title}\n`,
      "| Flag | Variable | Option | Default | Meaning |",
      "|---|---|---|---|---|",
      ...settings.filter(({ group }) => group === title).map(row),
    ].join("\n"),
  );
  const [introduction] = readFileSync(PAGE, "utf8").split(MARK);
  await expect(`${introduction}${MARK}\n\n${sections.join("\n\n")}\n`).toMatchFileSnapshot(PAGE);
});
