// Loaded into each measured process with --import, so that every server is measured by the same code.
import { Session } from "node:inspector/promises";

export interface Reading {
  /** User and system time of all threads. */
  cpuUs: number;
  rssBytes: number;
  /** The main thread's heap, with its buffers. */
  heapBytes: number;
}

export type ProbeRequest = "read" | "collect";

/** Unlike `gc()`, this also hands the emptied pages back to the system. */
async function collectGarbage(): Promise<void> {
  const session = new Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  // The freeing goes on in the background.
  await new Promise((resolve) => setTimeout(resolve, 200));
  session.disconnect();
}

// Worker threads load this too, and have no channel.
if (process.send) {
  process.on("message", async (request: ProbeRequest) => {
    if (request === "collect") await collectGarbage();
    const { user, system } = process.cpuUsage();
    const { rss, heapUsed, external } = process.memoryUsage();
    process.send?.({ cpuUs: user + system, rssBytes: rss, heapBytes: heapUsed + external } satisfies Reading);
  });
  // No server outlives its benchmark.
  process.on("disconnect", () => process.exit());
}
