import type { PlayerRow, TableRow } from "../rows.ts";
import { EntryLog } from "./entry-log.ts";
import { parseStored } from "./errors.ts";
import { openFolder } from "./folder.ts";
import { Players } from "./players.ts";
import { type TableColumns, Tables } from "./tables.ts";

const ROWS_PER_PAGE = 200;

export interface FolderReader {
  players(): Iterable<PlayerRow>;
  tables(): Iterable<TableRow>;
  close(): void;
}

/** All of a stopped server's data, a page at a time. No server can start on the folder until it is closed. */
export function readFolder(folder: string): FolderReader {
  const { sql, close } = openFolder(folder, "ro");
  const [players, tables, log] = [new Players(sql), new Tables(sql), new EntryLog(sql)];
  return {
    players: () => paged((last) => players.after(last?.playerId ?? "", ROWS_PER_PAGE)),
    *tables() {
      const rows = paged<TableColumns>((last) => tables.after(last?.[0] ?? 0, ROWS_PER_PAGE));
      for (const [key, tableId, summary, result] of rows) {
        yield parseStored(`{"summary":${summary},"entries":${log.read(key, tableId)},"result":${result}}`);
      }
    },
    close,
  };
}

function* paged<Row>(pageAfter: (last: Row | undefined) => Row[]): Iterable<Row> {
  for (let page = pageAfter(undefined); page.length > 0; page = pageAfter(page.at(-1))) yield* page;
}
