import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Strategy } from "../strategy.ts";

interface Exports {
  default?: Exports | Strategy;
}

/** The default export of a JavaScript or TypeScript file. */
export async function importStrategy(file: string): Promise<Strategy> {
  const url = pathToFileURL(resolve(file)).href;
  const exports: Exports = /ts$/i.test(file)
    ? await (await import("tsx/esm/api")).tsImport(url, import.meta.url)
    : await import(url);
  // Outside a package of type "module", tsx compiles to CommonJS, which wraps the export once more.
  const strategy = typeof exports.default === "object" ? exports.default?.default : exports.default;
  if (typeof strategy === "function") return strategy;
  throw new Error("its default export is not a function, such as: export default (turn) => turn.legal[0]");
}
