import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/running-server.ts";

it("holds nothing after 100,000 abandoned tables, and its heap is within 10% of where it levelled off", async () => {
  const script = join(import.meta.dirname, "abandon-tables.ts");
  const args = ["--expose-gc", "--import", "tsx", script, scratchFolder(), "100000"];
  const { heapBytes, left } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  expect(left).toEqual({ sessions: 0, connections: 0, timers: 0 });
  expect(heapBytes).toHaveLength(10);
  expect(heapBytes.at(-1) / heapBytes[0]).toBeLessThan(1.1);
});
