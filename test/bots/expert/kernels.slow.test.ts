import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "../../support/program.ts";
import { scratchFolder } from "../../support/running-server.ts";

test("kernels.wasm is what its source compiles to", () => {
  const compiled = join(scratchFolder(), "kernels.wasm");
  const compiler = inRepository("node_modules/assemblyscript/bin/asc.js");
  const config = inRepository("bots/expert/assembly/asconfig.json");
  execFileSync(process.execPath, [compiler, "--config", config, "--outFile", compiled]);
  expect(readFileSync(compiled)).toEqual(readFileSync(inRepository("bots/expert/kernels.wasm")));
});
