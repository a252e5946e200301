import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

export const inBench = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const readPackage = (path: string) => JSON.parse(readFileSync(inBench(path), "utf8"));

export function installedVersion(name: string): string | undefined {
  const path = `node_modules/${name}/package.json`;
  return existsSync(inBench(path)) ? readPackage(path).version : undefined;
}

/** Installs the other servers, unless the pinned versions are there already. */
export function installPeers(): void {
  const pinned = Object.entries(readPackage("package.json").dependencies);
  if (pinned.every(([name, version]) => installedVersion(name) === version)) return;
  console.error("Installing the other servers into bench/node_modules");
  execSync("npm ci --no-audit --no-fund --loglevel=error", { cwd: inBench("."), stdio: ["ignore", 2, 2] });
}

/** Plain JavaScript for a measured process, which must not carry a TypeScript loader's thread and memory. */
export function compiled(source: string): string {
  const outfile = inBench(`dist/${source.replace(/\.ts$/, ".js")}`);
  buildSync({
    entryPoints: [inBench(source)],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
  });
  return outfile;
}
