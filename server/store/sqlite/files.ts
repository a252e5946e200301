import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The data holds live hands and seeds, so only its owner may read it. */
export const PRIVATE_FOLDER = 0o700;
const PRIVATE_FILE = 0o600;

export const dataFileIn = (folder: string): string => join(folder, "bigtwo.db");

/** Has `fill` write an empty draft, which then becomes `file`: whole and durable, or not at all. */
export function createWhole(file: string, fill: (draft: string) => void): void {
  const draft = `${file}.${process.pid}.draft`;
  try {
    writeFileSync(draft, "", { mode: PRIVATE_FILE });
    fill(draft);
    sync(draft, "r+");
    renameSync(draft, file);
    // Windows cannot open a folder, and makes a rename durable by itself.
    if (process.platform !== "win32") sync(dirname(file), "r");
  } finally {
    rmSync(draft, { force: true });
  }
}

function sync(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
