import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runningServer, scratchFolder } from "../support/running-server.ts";
import { start } from "./command.ts";

const SMALL = ["--width", "64", "--method", "monte-carlo"];
const dealsSaved = (out) => JSON.parse(readFileSync(`${out}.checkpoint`, "latin1").split("\n", 1)[0]).deals;

// npx passes on the Ctrl-C that the terminal has sent too. Two kinds here, as the system may merge two of one.
function signalTwice(child) {
  child.kill("SIGINT");
  child.kill("SIGTERM");
}

describe.skipIf(process.platform === "win32")("a signal", () => {
  test("that arrives twice lets train save, and print a command that a shell can run", async () => {
    const out = join(scratchFolder(), "my net.weights");
    const { child, output, exited } = start("train", "--out", out, "--deals", "1e9", ...SMALL);
    await expect.poll(() => output.stdout).toContain("Ctrl-C");
    signalTwice(child);
    await exited;
    expect(output.stdout).toContain(`Stopped after ${dealsSaved(out).toLocaleString("en")} deals`);
    expect(output.stdout).toContain(`--resume --out "${out}"`);
  });

  test.each([
    ["that arrives twice", signalTwice],
    ["from a supervisor", (child) => child.kill("SIGTERM")],
  ])("%s lets load report and leave its tables", async (_, send) => {
    const server = await runningServer();
    const flags = ["--tables", "2", "--rate", "10", "--seconds", "60", "--json"];
    const { child, output, exited } = start("load", "--url", server.url, ...flags);
    await expect.poll(() => output.stderr).toContain("1 s:");
    send(child);
    expect(await exited).toBe(0);
    expect(JSON.parse(output.stdout)).toMatchObject({ tables: 2, errors: {} });
    expect(server.logged.filter(({ msg }) => msg === "match ended")).toHaveLength(2);
  });
});

test("train goes on when nothing reads its progress", async () => {
  const out = join(scratchFolder(), "a.weights");
  const { child, output, exited } = start("train", "--out", out, "--deals", "70", ...SMALL);
  child.stdout.destroy();
  expect([await exited, output.stderr, dealsSaved(out)]).toEqual([0, "", 70]);
});
