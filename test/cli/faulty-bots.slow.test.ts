import { describe, expect, test } from "vitest";
import { legalMoves } from "../../shared/rules/index.ts";
import { playToEnd } from "../support/program.ts";
import { bigtwo, fileWith, hostedTable, isRunning, start } from "./command.ts";

describe("a bot's fault ends the command, which prints how to repeat it", () => {
  // Each program starts a child of its own, and prints both process IDs.
  const program = (script) =>
    `exec:sh ${fileWith("bot.sh", `sleep 600 &\necho pids $$ $! >&2\nread request\n${script}`)}`;
  const survivors = (stderr) => /pids (\d+) (\d+)/.exec(stderr).slice(1).filter(isRunning);

  function expectReport({ code, stderr }, bot, fault) {
    expect(code).toBe(1);
    expect(stderr).toContain(`"${bot}" ${fault}`);
    expect(stderr).toContain("Seed 77");
    const request = JSON.parse(/^Request: (.*)$/m.exec(stderr)[1]);
    expect(request.legal).toEqual(legalMoves(request));
  }

  const run = (bot, fault) =>
    bigtwo(
      "sim",
      "--bots",
      `greedy,${bot}`,
      "--seed",
      "77",
      "--timeout-ms",
      fault.includes("300") ? "300" : "60000",
    );

  test.each([
    ["exit 3", "exited with code 3"],
    ["wait", "gave no answer in 300 ms"],
    [`echo '{"cards":["2S","3D"]}'; wait`, 'answered ["2S","3D"]'],
    ["echo thinking", 'wrote "thinking"'],
  ])("a program that does `%s`, leaving no process", async (script, fault) => {
    const bot = program(script);
    const result = await run(bot, fault);
    expectReport(result, bot, fault);
    await expect.poll(() => survivors(result.stderr)).toEqual([]);
  });

  test.each([
    ["for (;;);", "gave no answer in 300 ms"],
    ["process.exit(4);", "exited with code 4"],
  ])("a strategy that does `%s`", async (body, fault) => {
    const bot = fileWith("bot.mjs", `export default () => { ${body} };`);
    expectReport(await run(bot, fault), bot, fault);
  });

  test("a strategy that hangs at a live table gives up its seat", async () => {
    const { host, join, startWhenFull } = await hostedTable(2);
    const bot = fileWith("bot.mjs", "export default () => { for (;;); };");
    const { exited, output } = join(bot, "--seed", "77", "--timeout-ms", "300");
    await startWhenFull();
    const { standings } = await playToEnd(host);
    expectReport({ code: await exited, ...output }, bot, "gave no answer in 300 ms");
    expect(standings.filter(({ left }) => left)).toMatchObject([{ seat: 1 }]);
  });

  test("Ctrl-C leaves no process either", async () => {
    const { child, exited, output } = start(
      "sim",
      "--bots",
      `greedy,${program("wait")}`,
      "--timeout-ms",
      "600000",
    );
    await expect.poll(() => output.stderr).toMatch(/pids \d+ \d+\n/);
    child.kill("SIGINT");
    expect(await exited).toBe(130);
    await expect.poll(() => survivors(output.stderr)).toEqual([]);
  });
});
