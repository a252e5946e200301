import { resolve } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../bots/index.ts";
import { runScript } from "../support/program.ts";

test("sim starts its workers under tsx too", async () => {
  const args = [resolve("cli/main.ts"), "sim", "--bots", "heuristic,greedy", "--deals", "2", "--json"];
  const { exited, output } = runScript("node_modules/tsx/dist/cli.mjs", args);
  expect([await exited, output.stderr]).toEqual([0, ""]);
  expect(JSON.parse(output.stdout)).toEqual(await simulate({ bots: ["heuristic", "greedy"], deals: 2 }));
});
