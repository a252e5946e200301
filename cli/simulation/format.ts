import type { Score } from "../../bots/sim/tally.ts";
import { PRESETS, type Rules, resolveRules } from "../../shared/rules/index.ts";

export const count = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ",");
export const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
export const signed = (score: number): string => `${score < 0 ? "-" : "+"}${Math.abs(score).toFixed(2)}`;
export const error = ({ standardError }: Score): string => `± ${standardError?.toFixed(2) ?? "?"}`;
export const withError = (score: Score): string => `${signed(score.meanScore)} ${error(score)}`;

/** A preset's name, or the options that differ from the standard game as `--rules` takes them. */
export function describeRules(rules: Rules): string {
  const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
  const standard: Record<string, unknown> = resolveRules("standard");
  const changes = Object.entries(rules).filter(([option, value]) => !same(value, standard[option]));
  return (
    PRESETS.find((preset) => same(resolveRules(preset), rules)) ?? JSON.stringify(Object.fromEntries(changes))
  );
}

/** Lines up the columns: the first to the left, the rest to the right. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number) =>
    column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]);
  return rows.map((row) => row.map(pad).join("   ")).join("\n");
}
