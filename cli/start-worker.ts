import { Worker } from "node:worker_threads";

/** How long a thread has to end by itself, which lets out what it has printed. */
export const THREAD_GRACE_MS = 100;

/** Runs a module in a thread. `path` is from this folder, without the extension. */
export function startWorker(path: string, workerData: unknown): Worker {
  const options = { workerData, stdout: true };
  const worker = import.meta.url.endsWith(".js")
    ? new Worker(new URL(`${path}.js`, import.meta.url), options)
    : new Worker(importingSource(path), { ...options, eval: true, execArgv: [] });
  // What a strategy prints must not end up in the JSON on stdout.
  worker.stdout.on("data", (chunk) => process.stderr.write(chunk));
  return worker;
}

/** From source, the new thread has to set up tsx for itself before it can import TypeScript. */
function importingSource(path: string): string {
  const urls = [import.meta.resolve("tsx/esm/api"), new URL(`${path}.ts`, import.meta.url)];
  const [tsx, entry] = urls.map((url) => JSON.stringify(url));
  return `import(${tsx}).then((tsx) => tsx.register()).then(() => import(${entry}))`;
}
