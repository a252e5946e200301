import { describeIf } from "../../../support/needs.ts";
import { hasPostgres, NEEDS_POSTGRES } from "../../../support/services.ts";
import { storeContract } from "../contract.ts";
import { suiteDatabase } from "./database.ts";

describeIf(await hasPostgres(), "PostgreSQL", NEEDS_POSTGRES, () => {
  const database = suiteDatabase();
  storeContract("the store", async () => {
    const { store } = await database.node({ alone: true });
    // No node renews this lease, and a busy machine may take longer over a test than one lasts.
    await database.sql("UPDATE bigtwo.nodes SET expires_at = 'infinity'");
    return store;
  });
});
