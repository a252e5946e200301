import { useLayoutEffect, useState } from "preact/hooks";

export type Loaded<Value> =
  | { state: "loading" }
  | { state: "ready"; value: Value }
  | { state: "failed"; error: unknown; retry(): void };

/** Runs `load` on first showing and when `key` changes. An answer that comes too late is dropped. */
export function useLoaded<Value>(load: () => Promise<Value>, key: unknown = null): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value>>({ state: "loading" });
  const [tries, setTries] = useState(0);
  useLayoutEffect(() => {
    let isWanted = true;
    setLoaded({ state: "loading" });
    load().then(
      (value) => isWanted && setLoaded({ state: "ready", value }),
      (error: unknown) => isWanted && setLoaded({ state: "failed", error, retry: () => setTries(tries + 1) }),
    );
    return () => {
      isWanted = false;
    };
  }, [key, tries]);
  return loaded;
}
