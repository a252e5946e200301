import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import type { Store } from "../store.ts";
import type { Ports } from "./serve.ts";
import { SqliteStore } from "./sqlite-store.ts";

export { DataFolderError } from "./errors.ts";

/** The worker keeps little, and V8 would let its young generation alone grow to 48 MB. */
const YOUNG_GENERATION_MB = 6;

/** Opens the store in `folder`, creating it if need be. Rejects with a `DataFolderError`. */
export function openSqliteStore(folder: string): Promise<Store> {
  return SqliteStore.open(resolve(folder), (ports, onCrash) => {
    const worker = startWorker(ports).on("error", onCrash);
    return () => worker.terminate();
  });
}

export function startWorker(ports: Ports): Worker {
  const options = {
    workerData: ports,
    transferList: [ports.commits, ports.calls],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    // The host program's flags, such as --input-type or --import, are not meant for this thread.
    execArgv: [],
  };
  if (!import.meta.url.endsWith(".ts")) return new Worker(new URL("worker.js", import.meta.url), options);
  // Run from source. A worker does not inherit the loader that reads TypeScript.
  const tsx = JSON.stringify(import.meta.resolve("tsx/esm/api"));
  const source = JSON.stringify(new URL("worker.ts", import.meta.url));
  const script = `import(${tsx}).then(({ register }) => (register(), import(${source})))`;
  return new Worker(script, { ...options, eval: true });
}
