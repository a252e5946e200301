import { storeContract } from "../contract.ts";
import { openInThread, scratchFolder } from "./folders.ts";

storeContract("the SQLite store", () => openInThread(scratchFolder()));
