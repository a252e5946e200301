import { describe, expect, test } from "vitest";
import { legalMoves } from "../../shared/rules/index.ts";
import { playToEnd } from "../support/program.ts";
import { bigtwo, fileWith, hostedTable, isRunning, start } from "./command.ts";

const REQUEST = { seat: 0, hand: ["3D", "KS"], counts: [2, 2], history: [], legal: [["3D"]] };

/** `bigtwo bot --stdio`, with one request and then the end of its input. */
function asked(level, ...flags) {
  const started = start("bot", "--stdio", "--level", level, ...flags);
  started.child.stdin.end(`${JSON.stringify(REQUEST)}\n`);
  return started;
}

describe("a strategy file behind --stdio", () => {
  test("cannot write among the answers, or keep the command from ending", async () => {
    const source = `setInterval(() => {}, 1000);
      export default (turn) => (process.stdout.write("a\\n"), console.log("b"), turn.legal[0]);`;
    const { exited, output } = asked(fileWith("bot.ts", source));
    expect(await exited).toBe(0);
    expect(output).toEqual({ stdout: '{"cards":["3D"]}\n', stderr: "a\nb\n" });
  });

  test("is refused by name if it has no default export", async () => {
    const { exited, output } = asked(fileWith("bot.mjs", "export const bot = 1;"));
    expect(await exited).toBe(2);
    expect(output.stderr).toMatch(/Cannot load the bot .*bot.mjs: its default export/);
  });
});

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

  test("the request is the line that the program read, with its seed", async () => {
    const { stderr } = await run(program(`echo "Read: $request" >&2; echo '{"cards":["2S","3D"]}'`), "");
    expect(/^Request: (.*)$/m.exec(stderr)[1]).toBe(/^Read: (.*)$/m.exec(stderr)[1]);
  });

  test.each([
    ["await 0; for (;;);", "gave no answer in 300 ms"],
    ["process.exit(0);", "exited with code 0"],
    ["setInterval(() => {}, 1000); throw new Error('oops');", "crashed: Error: oops"],
    ["await new Promise(() => setImmediate(() => { throw new Error('oops'); }));", "crashed: Error: oops"],
  ])("a strategy behind --stdio that does `%s`", async (body, fault) => {
    const bot = fileWith("bot.mjs", `export default async () => { ${body} };`);
    const timeoutMs = fault.includes("300") ? "300" : "60000";
    const { exited, output } = asked(bot, "--seed", "77", "--timeout-ms", timeoutMs);
    expectReport({ code: await exited, ...output }, bot, fault);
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

  test("Ctrl-C at a live table does not wait for the program's answer", async () => {
    const { host, join, startWhenFull } = await hostedTable(2);
    const { child, exited, output } = join(program("echo asked >&2; wait"), "--timeout-ms", "600000");
    await startWhenFull();
    const ended = playToEnd(host);
    await expect.poll(() => output.stderr).toContain("asked");
    child.kill("SIGINT");
    expect(await exited).toBe(130);
    expect((await ended).standings.filter(({ left }) => left)).toMatchObject([{ seat: 1 }]);
    await expect.poll(() => survivors(output.stderr)).toEqual([]);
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
