import type { Channel, Receiver } from "../../shared/channel.ts";
import { CloseCode } from "../../shared/protocol/constants.ts";
import type { Caller } from "./accounts.ts";
import { Session, type SessionContext } from "./session.ts";

/** The handles of this process's open sessions, so that a stop reaches them all. */
export class Sessions {
  readonly #context: SessionContext;
  readonly #open = new Set<Session>();
  #stopped = false;

  constructor(context: Omit<SessionContext, "sessionEnded">) {
    this.#context = { ...context, sessionEnded: (session) => this.#open.delete(session) };
  }

  get size(): number {
    return this.#open.size;
  }

  connect(receiver: Receiver, caller: Caller): Channel {
    const session = new Session(this.#context, receiver, caller);
    this.#open.add(session);
    if (this.#stopped) queueMicrotask(() => this.stop());
    return session;
  }

  stop(): void {
    this.#stopped = true;
    for (const session of this.#open) session.post({ type: "end", code: CloseCode.restarting });
  }
}
