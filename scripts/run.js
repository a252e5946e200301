import { spawnSync } from "node:child_process";

/** Runs a step, and stops if it fails. Its output goes to stderr, as stdout belongs to what comes after. */
export function run(command, args) {
  const { status, error } = spawnSync(command, args, {
    stdio: ["ignore", process.stderr, process.stderr],
    shell: process.platform === "win32",
  });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}
