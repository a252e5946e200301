import { describeIf } from "../../../support/needs.ts";
import { hasPostgres, NEEDS_POSTGRES } from "../../../support/services.ts";
import { storeContract } from "../contract.ts";
import { suiteDatabase } from "./database.ts";

describeIf(await hasPostgres(), "PostgreSQL", NEEDS_POSTGRES, () => {
  const database = suiteDatabase();
  storeContract("the store", async () => (await database.node({ alone: true })).store);
});
