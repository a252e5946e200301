import { isUtf8 } from "node:buffer";
import type { Clock, Timer } from "../../shared/clock.ts";
import { CloseCode } from "../../shared/protocol/constants.ts";
import type { ServerMessage } from "../../shared/protocol/messages.ts";
import type { ByteStream } from "../../shared/webtransport-package.ts";
import type { Limits } from "../limits.ts";
import type { Caller } from "../session/accounts.ts";
import { ABNORMAL_CLOSURE, closedNotice, HEARTBEAT, type Pulse, startPulse } from "./pulse.ts";
import type { Door, Wire, WireListener } from "./wire.ts";

const NEWLINE = 0x0a;
/** The package goes on taking input that nobody reads, so a paused connection's backlog is bounded here. */
const MAX_BACKLOG_BYTES = 1_048_576;

export interface WebTransportWireOptions {
  door: Door;
  limits: Pick<Limits, "heartbeatMs" | "closeTimeoutMs" | "maxMessageBytes">;
  clock: Clock;
}

/** One session's stream, with one JSON message to a line. */
export class WebTransportWire implements Wire {
  readonly transport = "webtransport";
  unsentBytes = 0;
  readonly #options: WebTransportWireOptions;
  readonly #destroy: () => void;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #listener: WireListener;
  readonly #pulse: Pulse;
  #backlog: Buffer = Buffer.alloc(0);
  #paused = false;
  #closeCode: number | null = null;
  #closeTimer: Timer | undefined;

  /** `destroy` ends the session and its socket at once. */
  constructor(stream: ByteStream, destroy: () => void, caller: Caller, options: WebTransportWireOptions) {
    this.#options = options;
    this.#destroy = destroy;
    this.#writer = stream.writable.getWriter();
    this.#pulse = startPulse(options.clock, options.limits.heartbeatMs, () => this.#send(HEARTBEAT), destroy);
    this.#listener = options.door.open(this, caller);
    this.#read(stream.readable);
  }

  refuse(code: number): void {
    if (this.#closeCode === null) this.#listener.refuse(code);
  }

  write(message: ServerMessage): void {
    if (this.#closeCode === null) this.#send(JSON.stringify(message));
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    this.#paused = false;
    queueMicrotask(() => this.#takeLines());
  }

  /** The client hangs up on reading the notice. Closing the session first could discard what is unsent. */
  close(code: number): void {
    if (this.#closeCode !== null) return;
    this.#closeCode = code;
    this.#pulse.cancel();
    this.#send(closedNotice(code));
    this.#closeTimer = this.#options.clock.after(this.#options.limits.closeTimeoutMs, this.#destroy);
  }

  #send(json: string): void {
    const bytes = Buffer.from(`${json}\n`);
    this.unsentBytes += bytes.length;
    const sent = () => {
      this.unsentBytes -= bytes.length;
    };
    this.#writer.write(bytes).then(sent, this.#destroy);
  }

  async #read(readable: ByteStream["readable"]): Promise<void> {
    const reader = readable.getReader();
    const next = () => reader.read().catch(() => null);
    for (let chunk = await next(); chunk?.value; chunk = await next()) {
      if (this.#closeCode !== null) continue;
      this.#pulse.heard();
      this.#backlog = Buffer.concat([this.#backlog, chunk.value]);
      this.#takeLines();
      if (this.#backlog.length > MAX_BACKLOG_BYTES) this.refuse(CloseCode.overLimit);
    }
    this.#closeCode ??= ABNORMAL_CLOSURE;
    this.#pulse.cancel();
    this.#closeTimer?.cancel();
    this.#destroy();
    this.#listener.ended(this.#closeCode);
  }

  #takeLines(): void {
    while (!this.#paused && this.#closeCode === null) {
      const end = this.#backlog.indexOf(NEWLINE);
      const line = end < 0 ? this.#backlog : this.#backlog.subarray(0, end);
      if (line.length > this.#options.limits.maxMessageBytes) this.refuse(CloseCode.messageTooBig);
      else if (end >= 0 && !isUtf8(line)) this.refuse(CloseCode.invalidUtf8);
      else if (end >= 0) {
        this.#backlog = this.#backlog.subarray(end + 1);
        this.#listener.received(line.toString());
        continue;
      }
      return;
    }
  }
}
