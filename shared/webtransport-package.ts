export const WEBTRANSPORT_PACKAGE = "@fails-components/webtransport";

/** The one session path. The port is WebTransport's own, so there is no prefix. */
export const WEBTRANSPORT_PATH = "/webtransport";

export interface ByteStream {
  readable: ReadableStream<Uint8Array>;
  writable: WritableStream<Uint8Array>;
}

const ABOUT_HTTP3 = /http3-quiche|^http3 loader:/;

/**
 * Loads the optional package. On loading, it prints stack traces about its HTTP/3 module, which is not used
 * here and is usually missing; those lines are held back, since a program's stdout may be someone's input.
 */
export async function loadWebTransport<Module>(): Promise<Module> {
  const { log, error } = console;
  const quietly =
    (write: typeof log) =>
    (...values: unknown[]) => {
      if (!ABOUT_HTTP3.test(String(values[0]))) write(...values);
    };
  const quiet = { log: quietly(log), error: quietly(error) };
  Object.assign(console, quiet);
  try {
    const loaded = await import(/* @vite-ignore */ WEBTRANSPORT_PACKAGE);
    await loaded.quicheLoaded;
    // Its server half makes the same attempt, and does not say when it is done.
    await new Promise((resolve) => setTimeout(resolve));
    return loaded;
  } catch (cause) {
    throw new Error(`WebTransport needs an optional package: npm install ${WEBTRANSPORT_PACKAGE}`, { cause });
  } finally {
    // If two loads overlap, the later one's filter stays, which harms nothing.
    if (console.log === quiet.log) Object.assign(console, { log, error });
  }
}
