import type { Settings } from "./options.ts";
import type { TransportName } from "./types.ts";

/** The entropy that this client gave for one deal, and the commitment that it had seen by then. */
export interface Contribution {
  tableId: string;
  deal: number;
  commitment: string;
  value: string;
}

interface Remembered {
  version: 1;
  token?: string;
  contributions?: Contribution[];
  /** The transport that `auto` fell back to, and since when. */
  fallback?: { transport: TransportName; atMs: number };
}

/** What outlives a connection. Storage that is full, forbidden or damaged only makes it end with the client. */
export class Memory {
  readonly #storage: Settings["storage"];
  readonly #key: string;
  #remembered: Remembered = { version: 1 };

  constructor({ storage, base }: Settings) {
    this.#storage = storage;
    this.#key = `bigtwo:${base}`;
    this.reload();
  }

  get remembered(): Readonly<Remembered> {
    return this.#remembered;
  }

  /** Another tab may have played in the meantime. */
  reload(): void {
    try {
      const stored = JSON.parse(this.#storage?.getItem(this.#key) ?? "");
      if (stored.version === 1) this.#remembered = stored;
    } catch {
      // Nothing usable is stored.
    }
  }

  remember(change: Partial<Remembered>): void {
    this.#remembered = { ...this.#remembered, ...change };
    try {
      this.#storage?.setItem(this.#key, JSON.stringify(this.#remembered));
    } catch {
      // It is still remembered here.
    }
  }
}
