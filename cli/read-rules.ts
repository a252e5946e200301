import { existsSync } from "node:fs";
import { PRESETS, type Rules, RulesError, resolveRules } from "../shared/rules/index.ts";
import { readTextFile } from "./read-text.ts";
import { UsageError } from "./usage-error.ts";

const MAX_FILE_BYTES = 1024 * 1024;

/** The value of `--rules`: a preset's name, JSON, or the path of a file that holds either. */
export function readRules(value: string): Rules {
  const text = value.trim();
  if (presetNamed(text) || text.startsWith("{")) return parseRules(text, "--rules");
  if (existsSync(value)) return parseRules(readTextFile(value, MAX_FILE_BYTES).trim(), value);
  throw new UsageError(
    `--rules ${JSON.stringify(value)} is neither a preset nor a file; choose from ${PRESETS.join(", ")}, or give JSON or a file`,
  );
}

const presetNamed = (text: string) => PRESETS.find((preset) => preset === text.toLowerCase());

function parseRules(text: string, source: string): Rules {
  try {
    return resolveRules(presetNamed(text) ?? JSON.parse(text));
  } catch (error) {
    if (error instanceof RulesError) throw new UsageError(`${source}: ${error.message}`);
    if (!(error instanceof SyntaxError)) throw error;
    throw new UsageError(`${source} is not JSON like {"preset":"taiwan","bombs":false}: ${error.message}`);
  }
}
