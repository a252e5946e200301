import { policyOf } from "./backoff.ts";
import type { Connection } from "./connection.ts";
import type { Context } from "./context.ts";
import { Dialer } from "./dialer.ts";
import { asClientError, ClientError } from "./errors.ts";
import type { Follower } from "./follower.ts";
import { shakeHands } from "./handshake.ts";
import { MAX_DELAY_MS } from "./options.ts";
import type { Outbox } from "./outbox.ts";
import { afterUnless, onAbort } from "./signals.ts";
import type { ClientState, Player, ReconnectPolicy } from "./types.ts";

/** Keeps one connection up: dials, shakes hands, and after a failure waits and dials again, or stops. */
export class Supervisor {
  status: ClientState["status"] = "closed";
  /** Set once its handshake is done. */
  connection: Connection | null = null;
  attempt = 0;
  error: ClientError | null = null;
  readonly #context: Context;
  readonly #follower: Follower;
  readonly #outbox: Outbox;
  readonly #dialer: Dialer;
  readonly #policy: ReconnectPolicy;
  /** From `start` to `stop`. */
  #life = new AbortController();
  #cancelWait: (() => void) | null = null;
  /** Ends a sound connection. That is no failure, so the policy has no say in the dial that follows. */
  readonly #changeOver = new ClientError("connection_lost", "Changing transport");

  constructor(context: Context, follower: Follower, outbox: Outbox) {
    this.#context = context;
    this.#follower = follower;
    this.#outbox = outbox;
    this.#dialer = new Dialer(context);
    this.#policy = policyOf(context.settings.reconnect);
  }

  start(): void {
    this.#life = new AbortController();
    const { signal } = this.#life;
    this.status = "connecting";
    this.attempt = 0;
    this.error = null;
    this.#follower.announcedTurn = "";
    globalThis.addEventListener?.("online", () => this.wake(), { signal });
    globalThis.document?.addEventListener("visibilitychange", () => document.hidden || this.wake(), {
      signal,
    });
    // The caller gets to add its listeners first.
    queueMicrotask(() => signal.aborted || this.#connect());
  }

  /** Cuts a wait short, or checks that the connection is still alive. */
  wake(): void {
    if (this.#cancelWait) this.#connect();
    else this.connection?.keepAlive(2);
  }

  stop(error: ClientError): void {
    if (this.status === "closed") return;
    this.status = "closed";
    this.error = error;
    this.#cancelWait = null;
    this.#life.abort(error);
    this.#outbox.abandon(error);
    this.#context.emitter.emit("closed", error);
  }

  async #connect(): Promise<void> {
    const { settings, emitter, counters } = this.#context;
    const attempt = new AbortController();
    const { signal } = attempt;
    const end = (error: ClientError) => attempt.abort(error);
    this.#cancelWait?.();
    this.#cancelWait = null;
    const release = onAbort(this.#life.signal, end);
    const cancelTimeout = afterUnless(signal, settings.clock, settings.connectTimeoutMs, () =>
      end(new ClientError("timeout", `${settings.base}: not connected in ${settings.connectTimeoutMs} ms`)),
    );
    onAbort(signal, (error) => {
      release();
      this.#ended(error);
    });
    emitter.emit("connecting", { attempt: this.attempt });
    try {
      const connection = await this.#dialer.dial(signal);
      onAbort(connection.signal, end);
      await shakeHands(this.#context, this.#follower, connection);
      signal.throwIfAborted();
      cancelTimeout();
      this.connection = connection;
      this.status = "connected";
      this.attempt = 0;
      this.error = null;
      counters.connects++;
      connection.keepAlive(0);
      this.#dialer.seekBetter(connection, () => this.#moveToBetter(connection));
      this.#outbox.attach(connection);
      emitter.emit("connected", { player: this.#follower.player as Player, transport: connection.transport });
    } catch (cause) {
      end(asClientError(cause));
    }
  }

  /** Only while nothing is unanswered, so that the change leaves no outcome unknown. */
  #moveToBetter(connection: Connection): void {
    if (this.#outbox.size > 0 || connection.signal.aborted) return;
    connection.close(this.#changeOver);
    this.wake();
  }

  #ended(cause: ClientError): void {
    const { settings, emitter, counters } = this.#context;
    const { signal } = this.#life;
    // An address that has worked is right, whatever a proxy answers while the server is away.
    const trusted = cause.code === "unreachable" && (counters.connects > 0 || settings.waitForServer);
    const error = trusted ? new ClientError("connection_lost", cause.message, { cause }) : cause;
    const wasConnected = this.connection !== null;
    this.connection = null;
    if (!signal.aborted) {
      this.status = counters.connects > 0 ? "reconnecting" : "connecting";
      this.error = error;
    }
    if (wasConnected) {
      counters.disconnects++;
      emitter.emit("disconnected", error);
    }
    if (!signal.aborted && !(wasConnected && error.retryable)) emitter.emit("error", error);
    if (signal.aborted) return;
    if (error.retryable) this.#schedule(error);
    else this.stop(error);
  }

  #schedule(error: ClientError): void {
    const { settings, emitter } = this.#context;
    const attempt = this.attempt + 1;
    let delayMs: number | null = null;
    try {
      delayMs = error === this.#changeOver ? 0 : this.#policy({ attempt, error });
    } catch (cause) {
      emitter.report(cause);
    }
    if (delayMs === null || !(delayMs >= 0)) {
      this.stop(new ClientError("gave_up", `Gave up: ${error.message}`, { cause: error }));
      return;
    }
    this.attempt = attempt;
    delayMs = Math.min(delayMs, MAX_DELAY_MS);
    this.#cancelWait = afterUnless(this.#life.signal, settings.clock, delayMs, () => this.#connect());
    emitter.emit("reconnectScheduled", { attempt, delayMs, error });
  }
}
