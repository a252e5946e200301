import { join } from "node:path";
import Database from "libsql";
import { DataFolderError } from "./errors.ts";

const LOCK_FILE = "bigtwo.lock";

/**
 * Takes the folder for this caller alone, and returns what lets it go. The lock is SQLite's, on an empty file
 * of its own: the system drops it however the process ends, and a backup can still read the data.
 */
export function lockFolder(folder: string): () => void {
  const lock = new Database(join(folder, LOCK_FILE));
  try {
    lock.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
  } catch (error) {
    lock.close();
    if (!(error instanceof Database.SqliteError && error.code === "SQLITE_BUSY")) throw error;
    throw new DataFolderError(
      `The data folder ${folder} is in use by another bigtwo process. Stop that one, or choose another folder.`,
    );
  }
  return () => void lock.close();
}
