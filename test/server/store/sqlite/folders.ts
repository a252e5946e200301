import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { serve } from "../../../../server/store/sqlite/serve.ts";
import { SqliteStore } from "../../../../server/store/sqlite/sqlite-store.ts";

/** A folder that goes when the test ends. Its name has what a file URL must escape. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "bigtwo #1 大%20-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The whole store but for its thread, which takes half a second to start from source. */
export async function openInThread(folder) {
  const store = await SqliteStore.open(folder, (ports) => {
    serve(ports);
    return async () => {};
  });
  onTestFinished(() => store.close());
  return store;
}
