export interface Storage {
  read(name: string): string | null;
  write(name: string, value: string | null): void;
}

/** Local storage for the app at `rootPath`. Where a browser refuses it, values last as long as the page. */
export function openStorage(rootPath: string): Storage {
  const keyOf = (name: string) => `bigtwo.v1:${rootPath}:${name}`;
  const unsaved = new Map<string, string | null>();
  return {
    read(name) {
      if (unsaved.has(name)) return unsaved.get(name) ?? null;
      try {
        return localStorage.getItem(keyOf(name));
      } catch {
        return null;
      }
    },
    write(name, value) {
      try {
        if (value === null) localStorage.removeItem(keyOf(name));
        else localStorage.setItem(keyOf(name), value);
        unsaved.delete(name);
      } catch {
        unsaved.set(name, value);
      }
    },
  };
}
