import { statSync } from "node:fs";
import { BOT_LEVELS, type BotLevel } from "../shared/protocol/constants.ts";
import { UsageError } from "./usage-error.ts";

/** A bot as named on the command line. */
export type BotSpec = { name: string } & (
  | { kind: "level"; level: BotLevel }
  | { kind: "weights" | "file"; file: string }
  | { kind: "exec"; command: string }
);

export const BOT_CHOICES = `${BOT_LEVELS.join(", ")}, weights:FILE, exec:COMMAND or a .js or .ts file`;

/** Commas separate the bots, except inside quotes, which a command may need. */
export function parseBots(list: string, min: number, max: number): BotSpec[] {
  const names = list.match(/(?<=^|,)(?:"[^"]*"|'[^']*'|[^,])*/g) ?? [];
  const specs = names.map(parseBot);
  if (specs.length >= min && specs.length <= max) return specs;
  throw new UsageError(
    `--bots takes ${min} to ${max} bots with commas between, not ${specs.length}; choose from ${BOT_CHOICES}`,
  );
}

export function parseBot(text: string): BotSpec {
  const name = text.trim();
  const level = BOT_LEVELS.find((each) => each === name.toLowerCase());
  if (level) return { name: level, kind: "level", level };
  const [, prefix = "", rest = ""] = /^(exec|weights):\s*(.+)$/is.exec(name) ?? [];
  if (prefix.toLowerCase() === "exec") return { name, kind: "exec", command: rest };
  if (prefix) return { name, kind: "weights", file: existing(rest) };
  if (/\.[cm]?[jt]s$/i.test(name)) return { name, kind: "file", file: existing(name) };
  throw new UsageError(`Unknown bot ${JSON.stringify(name)}; choose from ${BOT_CHOICES}`);
}

/** Whether its code is the user's, and so may be slow, hang or crash. */
export const isOutside = ({ kind }: BotSpec): boolean => kind === "exec" || kind === "file";

function existing(file: string): string {
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return file;
  throw new UsageError(`Cannot load the bot ${file}: there is no such file`);
}
