import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository, runScript } from "../support/program.ts";
import { scratchFolder } from "../support/running-server.ts";

// These only check that each benchmark works. It fails by itself if a move is refused or lost.

/** The rows of the table that it prints. */
async function bench(args, ...more) {
  const tsx = "node_modules/tsx/dist/cli.mjs";
  const { output, exited } = runScript(tsx, [inRepository("bench/main.ts"), ...args.split(" "), ...more]);
  expect(await exited, output.stderr).toBe(0);
  const rows = output.stdout.split("\n").filter((line) => line.startsWith("|"));
  return rows.slice(2).map((row) => row.split(/\s*\|\s*/).slice(1, -1));
}

const figure = (cell) => Number.parseFloat(cell.replaceAll(",", ""));

test("every server plays, and gets a row and a bar", async () => {
  const chart = join(scratchFolder(), "chart.svg");
  const rows = await bench("--tables 1 --rate 12 --rounds 1 --seconds 5 --warm-up-seconds 1 --chart", chart);
  const labels = [
    "bigtwo",
    "bare ws",
    "bare ws, stored",
    "Colyseus, messages",
    "Colyseus, views",
    "boardgame.io",
  ];
  expect(rows.map(([label]) => label)).toEqual(labels);
  for (const [label, cpuUs] of rows) {
    expect(figure(cpuUs)).toBeGreaterThan(0);
    expect(readFileSync(chart, "utf8")).toContain(`>${label}<`);
  }
});

test("the scale benchmark goes through its steps", async () => {
  const rows = await bench("scale --steps 2,8 --rate 50 --rounds 1 --seconds 1 --warm-up-seconds 1");
  expect(rows.map((row) => row.slice(0, 3).join(" "))).toEqual([
    "2 20 bigtwo",
    "2 20 bare ws",
    "8 50 bigtwo",
    "8 50 bare ws",
  ]);
});

test("each crowd does what it says", async () => {
  const rows = await bench("crowds --percent 1 --rounds 1 --seconds 1");
  expect(rows.map((row) => row.at(-1))).toEqual([
    "40 of 40 moves seen",
    expect.stringMatching(/^20 tables came and went, [1-9]\d* lists pushed$/),
    expect.stringMatching(/^48 back in their seats/),
  ]);
});

test("bot tables make moves", async () => {
  const [[tables, movesPerSecond]] = await bench("bots --steps 30 --seconds 2");
  expect(tables).toBe("30");
  expect(figure(movesPerSecond)).toBeGreaterThan(0);
});
