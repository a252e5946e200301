import { MemoryStore } from "../../../server/store/memory.ts";
import { storeContract } from "./contract.ts";

storeContract("the memory store", async () => new MemoryStore());
