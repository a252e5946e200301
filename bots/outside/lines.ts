/** Far above the longest request, that of a hand with thousands of legal plays. */
export const MAX_LINE_LENGTH = 1_000_000;

/**
 * The lines of a stream, trimmed and without the blank ones. A line over the limit comes as null and is
 * skipped, where `node:readline` would buffer it without end.
 */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string | null> {
  const decoder = new TextDecoder();
  let partial: string | null = "";
  for await (const chunk of chunks) {
    for (const [index, piece] of decoder.decode(chunk, { stream: true }).split("\n").entries()) {
      if (index > 0) {
        if (partial?.trim()) yield partial.trim();
        partial = "";
      }
      if (partial === null) continue;
      partial = partial.length + piece.length > MAX_LINE_LENGTH ? null : partial + piece;
      if (partial === null) yield null;
    }
  }
  if (partial?.trim()) yield partial.trim();
}
