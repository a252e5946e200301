import { readTextFile as read } from "../server/config/text-file.ts";
import { UsageError } from "./usage-error.ts";

export { fileFault } from "../server/config/text-file.ts";

/** Reads a file that the user named, in any common encoding. One that cannot be read is a usage error. */
export function readTextFile(path: string, maxBytes?: number): string {
  try {
    return read(path, maxBytes);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
