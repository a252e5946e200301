import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { DataFolderError, messageOf } from "./errors.ts";
import { createWhole, dataFileIn } from "./files.ts";
import { requireData } from "./folder.ts";
import { checkWhole, readChecked } from "./inspect.ts";

/** Copies the data as it stood after one commit, and checks the copy. A running server is not held up. */
export function backUp(folder: string, target: string): void {
  try {
    requireData(folder);
    if (existsSync(target)) throw new DataFolderError(`${target} exists already. Choose a new name.`);
    if (!existsSync(dirname(target))) throw new DataFolderError(`There is no folder ${dirname(target)}.`);
    // An absolute path, as SQLite would take a name that starts with "file:" for a URL.
    createWhole(resolve(target), (draft) => {
      readChecked(dataFileIn(folder), (sql) => sql.run("VACUUM INTO ?", draft));
      readChecked(draft, (sql) => checkWhole(sql, draft));
    });
  } catch (error) {
    if (error instanceof DataFolderError) throw error;
    throw new DataFolderError(`${folder} could not be copied to ${target}: ${messageOf(error)}`);
  }
}
