import { mkdirSync } from "node:fs";
import { DataFolderError, messageOf } from "./errors.ts";
import { createWhole, dataFileIn, PRIVATE_FOLDER } from "./files.ts";
import { inspect, sizeOf, strayLog } from "./inspect.ts";
import { lockFolder } from "./lock.ts";
import { SCHEMA } from "./schema.ts";
import { Sql } from "./sql.ts";

const SETTINGS = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA journal_size_limit = ${16 * 2 ** 20};
  PRAGMA secure_delete = ON;`;

export interface OpenFolder {
  sql: Sql;
  close(): void;
}

/** Locks and checks a data folder. For writing, it is created if need be. */
export function openFolder(folder: string, mode: "ro" | "rw"): OpenFolder {
  const file = dataFileIn(folder);
  let unlock: (() => void) | undefined;
  try {
    if (mode === "rw") mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    else requireData(folder);
    unlock = lockFolder(folder);
    if (sizeOf(file) === null) create(file);
    else inspect(file);
    const sql = new Sql(file, mode);
    if (mode === "rw") sql.exec(SETTINGS);
    return {
      sql,
      close() {
        sql.close();
        unlock?.();
      },
    };
  } catch (error) {
    unlock?.();
    if (error instanceof DataFolderError) throw error;
    throw new DataFolderError(`The data folder ${folder} cannot be used: ${messageOf(error)}`);
  }
}

export function requireData(folder: string): void {
  if (sizeOf(dataFileIn(folder)) === null) throw new DataFolderError(`There is no bigtwo data in ${folder}.`);
}

function create(file: string): void {
  if (sizeOf(`${file}-wal`)) throw strayLog(file);
  createWhole(file, (draft) => {
    const sql = new Sql(draft, "rw");
    try {
      sql.exec(`PRAGMA journal_mode = OFF; BEGIN; ${SCHEMA} COMMIT;`);
    } finally {
      sql.close();
    }
  });
}
