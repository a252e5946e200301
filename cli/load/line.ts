import { WebSocket } from "ws";
import type { Command } from "../../shared/protocol/commands.ts";
import type { OkReply, ServerMessage } from "../../shared/protocol/messages.ts";
import { LoadError } from "./table.ts";

export const ANSWER_WITHIN_MS = 15_000;

type WithoutId<Each> = Each extends unknown ? Omit<Each, "id"> : never;

export interface LineListener {
  /** Every message but the reply to `ask`. */
  heard(message: ServerMessage): void;
  /** Not after `close`. */
  lost(code: string): void;
}

/** One player's socket. It skips the SDK's views and retries, which would cost more than the server does. */
export class Line {
  readonly opened: Promise<void>;
  readonly #ws: WebSocket;
  #listener: LineListener | null;
  #lastId = 0;
  #asking: { id: number; resolve(reply: OkReply): void; reject(error: Error): void } | null = null;

  constructor(url: string, listener: LineListener) {
    const ws = new WebSocket(url, { perMessageDeflate: false, handshakeTimeout: ANSWER_WITHIN_MS });
    this.#ws = ws;
    this.#listener = listener;
    this.opened = new Promise((resolve, reject) => {
      ws.once("open", resolve).on("error", reject);
      ws.once("unexpected-response", (_, response) => {
        reject(new LoadError(`http_${response.statusCode}`));
        ws.terminate();
      });
    });
    ws.on("message", (data) => this.#received(data.toString()));
    ws.once("open", () => ws.once("close", (code) => this.#lose(`closed_${code}`)));
  }

  send(command: WithoutId<Command>): void {
    this.#ws.send(JSON.stringify({ ...command, id: ++this.#lastId }));
  }

  /** One at a time. Rejects with the error's code. */
  ask(command: WithoutId<Command>): Promise<OkReply> {
    if (this.#ws.readyState !== WebSocket.OPEN) return Promise.reject(new LoadError("not_connected"));
    const timer = setTimeout(() => this.#lose("no_reply"), ANSWER_WITHIN_MS);
    this.send(command);
    return new Promise<OkReply>((resolve, reject) => {
      this.#asking = { id: this.#lastId, resolve, reject };
    }).finally(() => clearTimeout(timer));
  }

  /** Ends the socket at once. */
  close(): void {
    this.#listener = null;
    this.#lose("not_connected");
  }

  #received(text: string): void {
    let message: ServerMessage;
    try {
      message = Object(JSON.parse(text));
    } catch {
      this.#lose("not_json");
      return;
    }
    const asking = this.#asking;
    if (asking && (message.type === "ok" || message.type === "error") && message.id === asking.id) {
      this.#asking = null;
      if (message.type === "ok") asking.resolve(message);
      else asking.reject(new LoadError(message.code));
    } else {
      this.#listener?.heard(message);
    }
  }

  #lose(code: string): void {
    const listener = this.#listener;
    this.#asking?.reject(new LoadError(code));
    this.#asking = this.#listener = null;
    this.#ws.terminate();
    listener?.lost(code);
  }
}
