import { messageOf, StartupError } from "./error.ts";
import { readTextFile } from "./text-file.ts";

const MAX_FILE_BYTES = 1_048_576;

/** The key, certificate or secret that a setting points to. */
export function readSettingFile(label: string, path: string): string {
  try {
    return readTextFile(path, MAX_FILE_BYTES).trim();
  } catch (error) {
    throw new StartupError(`${label}: ${messageOf(error)}`);
  }
}
