export interface Spread {
  median: number;
  min: number;
  max: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted[sorted.length - 1] };
}

/** Round by round, so that a slow minute of the machine weighs on both sides. */
export function ratiosOf(values: readonly number[], references: readonly number[]): number[] {
  return values.map((value, round) => value / references[round]);
}

export const number = (value: number, digits = 0): string =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** "median (lowest–highest)" */
export function describe(values: readonly number[], digits = 0, unit = ""): string {
  const { median, min, max } = spreadOf(values);
  const range = values.length > 1 ? ` (${number(min, digits)}–${number(max, digits)})` : "";
  return number(median, digits) + unit + range;
}

export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column].length)),
  );
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}
