import type { MockMessage } from "./messages.ts";

/** A channel that a test feeds and a mock forwards. Messages wait in it until a command has matched. */
export class Feed {
  readonly #waiting: MockMessage[] = [];
  #sink: ((message: MockMessage) => void) | null = null;

  push(...messages: MockMessage[]): void {
    for (const message of messages) {
      if (this.#sink) {
        this.#sink(message);
        // What follows a hang-up is for the next connection.
        if (message.type === "closed") this.#sink = null;
      } else this.#waiting.push(message);
    }
  }

  /** Sends what waits, and all that follows, to this sink alone. Returns what makes messages wait again. */
  drainTo(sink: (message: MockMessage) => void): () => void {
    this.#sink = sink;
    this.push(...this.#waiting.splice(0));
    return () => {
      if (this.#sink === sink) this.#sink = null;
    };
  }
}
