import { describe, expect, onTestFinished, test, vi } from "vitest";
import { addArena } from "../../cli/arena.ts";
import { addBot } from "../../cli/bot.ts";
import { parseBots } from "../../cli/bot-spec.ts";
import { createProgram, runProgram } from "../../cli/program.ts";
import { readRules } from "../../cli/read-rules.ts";
import { addSim } from "../../cli/sim.ts";
import { ProgressBar } from "../../cli/simulation/progress-bar.ts";
import { resolveRules } from "../../shared/rules/index.ts";
import { fileWith } from "./command.ts";

test.each([
  ["simulate", /'simulate'.*sim, arena, bot/],
  ["sim --deal 4", /'--deal'.*--bots, --deals/],
  ["sim --postgress=postgres://me:secret@host", /'--postgress'; choose from (?!.*secret)/],
  ["sim --deals postgres://me:secret@host", /postgres:\/\/host/],
  ["sim greedy", /too many arguments.*--bots/],
  ["sim --deals", /--deals.*missing/],
  ["sim --deals 0", /--deals.*'0'.*1 to/],
  ["sim --deals 2.5", /--deals.*'2.5'.*whole number/],
  ["sim --workers many", /--workers.*'many'.*1 to 256/],
  ["sim --bots greedy,clever", /"clever".*random, greedy, heuristic, expert/],
  ["sim --bots greedy,,greedy,greedy", /"".*random, greedy/],
  ["sim --bots greedy", /2 to 4 bots.*not 1/],
  ["sim --bots greedy,missing.ts", /missing.ts.*no such file/],
  ["sim --rules texas", /"texas".*standard, hong-kong, taiwan, pusoy-dos, capsa/],
  ['sim --rules {"bomb":true}', /"bomb".*bombs/],
  ["sim --rules {bombs}", /--rules is not JSON/],
  ["sim --rules test", /test.*folder/],
  ["sim --record no/such/folder.jsonl", /no such folder/],
  ["arena --seats 5", /--seats.*2 to 4/],
  ["bot", /--url.*--stdio/],
  ["bot --stdio --url x", /--stdio.*--url/],
  ["bot --stdio --level clever", /"clever".*random, greedy/],
  ["bot --url ftp://127.0.0.1 --table ABC", /--url/],
])("bigtwo %s exits 2 with one line", async (line, message) => {
  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => printed.mockRestore());
  const program = createProgram();
  for (const add of [addSim, addArena, addBot]) add(program);
  expect(await runProgram(program, line.split(" "))).toBe(2);
  expect(printed.mock.calls).toEqual([[expect.stringMatching(/^bigtwo: [^\n]+$/)]]);
  expect(printed.mock.calls[0][0]).toMatch(message);
});

test("bots are named in any letter case, and a command keeps its quoted commas", () => {
  expect(parseBots(`Greedy, exec:python3 -c "f(1, 2)"`, 2, 4)).toMatchObject([
    { level: "greedy" },
    { command: 'python3 -c "f(1, 2)"' },
  ]);
});

describe("a rules file", () => {
  const text = '{\n  "preset": "taiwan",\n  "bombs": false\n}\n';
  test.each([
    ["in plain UTF-8", text],
    ["with a BOM and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["in UTF-16 LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["in UTF-16 BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["in UTF-16 with no BOM", Buffer.from(text, "utf16le")],
    ["in another letter case", '{"Preset":"TAIWAN","BOMBS":false}'],
  ])("works %s", (_, content) => {
    expect(readRules(fileWith("rules.json", content))).toEqual({ ...resolveRules("taiwan"), bombs: false });
  });

  test("may hold just a preset's name", () => {
    expect(readRules(fileWith("rules.txt", "Capsa\r\n"))).toBe(resolveRules("capsa"));
  });

  test("is named in its errors", () => {
    expect(() => readRules(fileWith("house.json", '{"bombs":1}'))).toThrow(/house.json.*bombs.*false, true/);
  });
});

test.each([
  [true, /100% {2}2,000 of 2,000 deals.*\r.\[K$/],
  [false, /^$/],
])("the progress bar draws and clears itself only on a terminal (%s)", (isTTY, drawn) => {
  const written = [];
  const bar = new ProgressBar({ isTTY, write: (text) => written.push(text) }, 2000);
  bar.advance(2000);
  bar.clear();
  expect(written.join("")).toMatch(drawn);
});
