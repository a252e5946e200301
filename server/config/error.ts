/** Why the server cannot start, in one line that the operator can act on. */
export class StartupError extends Error {
  override readonly name = "StartupError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
