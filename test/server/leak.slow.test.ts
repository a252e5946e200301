import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";

/** In memory where there is room: on a disk, waiting for syncs makes the run five times as long. */
function dataFolder() {
  const memory = existsSync("/dev/shm") && statfsSync("/dev/shm");
  const hasRoom = memory && memory.bavail * memory.bsize > 1e9;
  const folder = mkdtempSync(join(hasRoom ? "/dev/shm" : tmpdir(), "bigtwo-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

it("holds nothing after 100,000 abandoned tables, and its heap has grown under 10% since the first 10,000", async () => {
  const script = join(import.meta.dirname, "abandon-tables.ts");
  const args = ["--expose-gc", "--import", "tsx", script, dataFolder(), "100000"];
  const { heapBytes, left } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  console.info(`Heap bytes after each 10,000 tables: ${heapBytes.join(" ")}`);
  expect(left).toEqual({ sessions: 0, connections: 0, timers: 0 });
  expect(heapBytes).toHaveLength(10);
  expect(heapBytes.at(-1) / heapBytes[0]).toBeLessThan(1.1);
}, 1_800_000);
