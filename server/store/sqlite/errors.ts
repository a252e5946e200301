/** The data folder cannot be used. The message names the cause and what to do, for an operator. */
export class DataFolderError extends Error {
  override readonly name = "DataFolderError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The error of `JSON.parse` quotes the text, which could put a hand in a log. */
export function parseStored<Value>(json: string): Value {
  try {
    return JSON.parse(json);
  } catch {
    throw new Error("A stored row is damaged");
  }
}
