import { asClientError } from "./errors.ts";
import type { ClientEvents, ClientState, Extension } from "./types.ts";

type Listener = (event: never) => unknown;

/** Hands events to extensions and listeners. One that throws or rejects disturbs no other. */
export class Emitter {
  readonly #listeners = new Map<keyof ClientEvents, Set<Listener>>();
  readonly #extensions: readonly Extension[];
  readonly #state: () => ClientState;

  constructor(extensions: readonly Extension[], state: () => ClientState) {
    this.#extensions = extensions;
    this.#state = state;
  }

  on<Name extends keyof ClientEvents>(name: Name, listener: (event: ClientEvents[Name]) => unknown) {
    const listeners = this.#listeners.get(name) ?? new Set();
    this.#listeners.set(name, listeners.add(listener));
    return (): void => void listeners.delete(listener);
  }

  emit<Name extends keyof ClientEvents>(name: Name, event: ClientEvents[Name]): void {
    const hooks = this.#extensions
      .filter((extension) => extension[name])
      .map((extension) => () => extension[name]?.(event as never, this.#state()));
    const failed = (cause: unknown) => (name === "error" ? console.error(cause) : this.report(cause));
    for (const listener of [...hooks, ...(this.#listeners.get(name) ?? [])]) {
      try {
        const result = listener(event as never);
        if (result instanceof Promise) result.catch(failed);
      } catch (cause) {
        failed(cause);
      }
    }
  }

  /** Passes a message through every extension's hook. Null if one of them dropped it. */
  filter<Message>(hook: "incoming" | "outgoing", message: Message): Message | null {
    let current = message;
    for (const extension of this.#extensions) {
      try {
        const result = extension[hook]?.(current as never) as Message | null | undefined;
        if (result === null) return null;
        current = result ?? current;
      } catch (cause) {
        this.report(cause);
      }
    }
    return current;
  }

  /** A fault in the user's code must not vanish just because nobody listens for errors. */
  report(cause: unknown): void {
    const error = asClientError(cause);
    if (error.code !== "closed" && !this.#listeners.get("error")?.size) console.error(cause);
    this.emit("error", error);
  }
}
