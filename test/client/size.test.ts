import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { inRepository } from "../support/program.ts";

/** The browser's entry with all of its exports, minified, and the files that went into it. */
async function bundle(external) {
  const options = { bundle: true, minify: true, format: "esm", write: false, metafile: true };
  const { outputFiles, metafile } = await build({
    entryPoints: [inRepository("client/index.ts")],
    external,
    ...options,
  });
  return { bytes: gzipSync(outputFiles[0].contents).length, files: Object.keys(metafile.inputs) };
}

const RULES = ["../shared/rules/*", "./rules/*"];

test("without the rules and the shuffle check, which loads on demand, the SDK is within 10 KiB gzipped", async ({
  annotate,
}) => {
  const [core, withCheck, whole] = await Promise.all(
    [[...RULES, "./shuffle-check.ts"], RULES, []].map(bundle),
  );
  await annotate(
    `${core.bytes} bytes; with the shuffle check ${withCheck.bytes}; with the rules too ${whole.bytes}`,
  );
  expect(core.bytes).toBeLessThanOrEqual(10_240);
  expect(core.files.filter((file) => file.includes("node_modules"))).toEqual([]);
  expect(
    whole.files.filter((file) => file.includes("node_modules") && !file.includes("@noble/hashes")),
  ).toEqual([]);
});
