/** A fault in what the user typed. Its message is printed as one line, and the exit code is 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}
