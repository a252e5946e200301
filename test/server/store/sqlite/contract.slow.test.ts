import { openSqliteStore } from "../../../../server/store/sqlite/index.ts";
import { storeContract } from "../contract.ts";
import { scratchFolder } from "./folders.ts";

storeContract("the SQLite store, through its worker", () => openSqliteStore(scratchFolder()));
