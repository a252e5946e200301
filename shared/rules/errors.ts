/** Rules that cannot be used. The message is one line that names the fault and the valid choices. */
export class RulesError extends Error {
  override readonly name = "RulesError";
}

const MAX_SHOWN = 40;

/** Untrusted input, made fit for a one-line message. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > MAX_SHOWN ? `${value.slice(0, MAX_SHOWN)}…` : value);
  }
  if (Array.isArray(value)) return "a list";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value).slice(0, MAX_SHOWN);
}
