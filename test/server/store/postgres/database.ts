import { afterAll, beforeAll, beforeEach, onTestFinished } from "vitest";
import { openPostgres } from "../../../../server/store/postgres/index.ts";
import { createDatabase } from "../../../support/services.ts";

const EMPTY = ["tables", "chunks", "players", "nodes"]
  .map((table) => `DELETE FROM bigtwo.${table};`)
  .join("");

/** One database for the suite, emptied before each test. */
export function suiteDatabase() {
  const database = {
    /** A node with a lease. */
    async node({ alone = false, url = database.url } = {}) {
      const { store, registry } = await openPostgres(url, { alone });
      onTestFinished(() => store.close());
      return { store, registry, joined: await registry.join() };
    },
  };
  beforeAll(async () => {
    Object.assign(database, await createDatabase());
    await (await openPostgres(database.url, { alone: true })).store.close();
  });
  beforeEach(() => database.sql(EMPTY));
  afterAll(() => database.drop());
  return database;
}
