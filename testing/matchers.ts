import { isDeepStrictEqual } from "node:util";
import { type Command, type CommandType, commandSchema } from "../shared/protocol/commands.ts";

/** A command's type, a part of its JSON, or a test of your own. */
export type Matcher = CommandType | Record<string, unknown> | ((command: Command) => unknown);

export function matches(matcher: Matcher, command: Command): boolean {
  if (typeof matcher === "string") return command.type === matcher;
  return typeof matcher === "function" ? Boolean(matcher(command)) : contains(command, matcher);
}

/** A misspelt type would never match, and a mock that expects none would then pass for the wrong reason. */
export function checkMatcher(matcher: Matcher): void {
  if (typeof matcher === "function") return;
  const types: unknown[] = commandSchema.options.map((option) => option.shape.type.value);
  const type = isRecord(matcher) ? (matcher.type ?? types[0]) : matcher;
  if (!types.includes(type)) {
    throw new TypeError(
      `No command has the type ${JSON.stringify(type)}. The types are: ${types.join(", ")}`,
    );
  }
}

export function describeMatcher(matcher: Matcher): string {
  if (typeof matcher === "string") return matcher;
  return typeof matcher === "function" ? matcher.name || String(matcher) : JSON.stringify(matcher);
}

/** An object may have more fields than the part, at any depth. All else, lists too, must be equal. */
function contains(whole: unknown, part: unknown): boolean {
  if (!isRecord(part) || !isRecord(whole)) return isDeepStrictEqual(whole, part);
  return Object.entries(part).every(([key, value]) => contains(whole[key], value));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
