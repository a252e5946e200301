// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
import { existsSync, statSync } from "node:fs";
import { run } from "./run.js";

const INSTALLED = "node_modules/.package-lock.json";

if (!existsSync(INSTALLED) || statSync(INSTALLED).mtimeMs < statSync("package-lock.json").mtimeMs) {
  // The build needs the dev dependencies, also where NODE_ENV=production would leave them out.
  run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"]);
}
run("node", ["scripts/build.js", "--if-stale"]);
