import { describe } from "vitest";

/** A suite that needs something outside the repository. Without it, it is skipped by name; never in CI. */
export function describeIf(present: boolean, name: string, howToEnable: string, suite: () => void) {
  if (present || process.env.CI) return describe(name, suite);
  process.stderr.write(`Skipping "${name}": ${howToEnable}\n`);
  return describe.skip(`${name} (skipped: ${howToEnable})`, suite);
}
