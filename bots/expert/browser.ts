import { Expert } from "./expert.ts";
import { decodeWeights } from "./weights.ts";

export type { ScoredMove } from "./expert.ts";

/** Fetches the shipped network. Call it once, and keep the result. */
export async function loadExpert(): Promise<Pick<Expert, "scoreMoves">> {
  const [bytes, kernels] = await Promise.all([
    download(new URL("./expert.weights", import.meta.url)),
    loadKernels(),
  ]);
  return Expert.from(decodeWeights(new Uint8Array(bytes), "expert.weights"), kernels);
}

async function loadKernels(): Promise<WebAssembly.Module | null> {
  try {
    // Inlined as a data: URL, it would be refused by a page that connects only to its own origin.
    return await WebAssembly.compile(await download(new URL("./kernels.wasm?no-inline", import.meta.url)));
  } catch {
    // No SIMD, or the page's policy forbids WASM: plain TypeScript gives the same scores.
    return null;
  }
}

async function download(url: URL): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Cannot load ${url.pathname}: HTTP ${response.status}`);
  return response.arrayBuffer();
}
