import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { type ServerOptions, type WebSocket, WebSocketServer } from "ws";
import type { Clock } from "../../shared/clock.ts";
import { CloseCode, SUBPROTOCOL } from "../../shared/protocol/constants.ts";
import type { ServerMessage } from "../../shared/protocol/messages.ts";
import type { Limits } from "../limits.ts";
import type { Caller } from "../session/accounts.ts";
import { Heartbeat } from "./heartbeat.ts";
import type { Door, Wire, WireListener } from "./wire.ts";

export interface WebSocketTask {
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, caller: Caller): void;
  /** Ends every socket that is left, without waiting for its close handshake. */
  close(): void;
}

export interface WebSocketParts {
  door: Door;
  limits: Limits;
  clock: Clock;
}

/** The codes with which ws itself closes on these errors. Any other is a protocol error. */
const CLOSE_CODE_OF_ERROR: Record<string, number> = {
  WS_ERR_INVALID_UTF8: CloseCode.invalidUtf8,
  WS_ERR_UNSUPPORTED_MESSAGE_LENGTH: CloseCode.messageTooBig,
  WS_ERR_UNSUPPORTED_DATA_PAYLOAD_LENGTH: CloseCode.messageTooBig,
  WS_ERR_TOO_MANY_BUFFERED_PARTS: CloseCode.overLimit,
};

export function createWebSocketTask({ door, limits, clock }: WebSocketParts): WebSocketTask {
  const heartbeat = new Heartbeat<SocketWire>(clock, limits.heartbeatMs, (wire) => wire.checkPulse());
  const options: ServerOptions & { closeTimeout: number } = {
    noServer: true,
    clientTracking: false,
    maxPayload: limits.maxMessageBytes,
    closeTimeout: limits.closeTimeoutMs,
    handleProtocols: (offered) => offered.has(SUBPROTOCOL) && SUBPROTOCOL,
  };
  const server = new WebSocketServer(options);

  return {
    upgrade(request, socket, head, caller) {
      const status = speaksOurProtocol(request) ? door.refusalFor(caller.address) : 400;
      if (status !== null) refuseUpgrade(socket, status);
      else server.handleUpgrade(request, socket, head, (ws) => new SocketWire(ws, heartbeat, door, caller));
    },
    close() {
      for (const wire of heartbeat.members) wire.terminate();
      server.close();
    },
  };
}

export function refuseUpgrade(socket: Duplex, status: number): void {
  socket.on("error", () => socket.destroy());
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
  socket.end(head, () => socket.destroy());
}

function speaksOurProtocol({ headers }: IncomingMessage): boolean {
  const offered = headers["sec-websocket-protocol"];
  return offered === undefined || offered.split(",").some((name) => name.trim() === SUBPROTOCOL);
}

class SocketWire implements Wire {
  readonly transport = "websocket";
  readonly #ws: WebSocket;
  readonly #listener: WireListener;
  #awaitingPong = false;

  constructor(ws: WebSocket, heartbeat: Heartbeat<SocketWire>, door: Door, caller: Caller) {
    this.#ws = ws;
    this.#listener = door.open(this, caller);
    heartbeat.add(this);
    ws.on("message", (data, isBinary) => {
      this.#awaitingPong = false;
      if (isBinary) this.#listener.refuse(CloseCode.binaryMessage);
      else this.#listener.received(data.toString());
    });
    ws.on("ping", () => this.#listener.pestered());
    ws.on("pong", () => {
      if (!this.#awaitingPong) this.#listener.pestered();
      this.#awaitingPong = false;
    });
    ws.on("error", ({ code = "" }: NodeJS.ErrnoException) => {
      this.#listener.refuse(CLOSE_CODE_OF_ERROR[code] ?? CloseCode.protocolError);
    });
    ws.on("close", (code) => {
      heartbeat.delete(this);
      this.#listener.ended(code);
    });
  }

  get unsentBytes(): number {
    return this.#ws.bufferedAmount;
  }

  write(message: ServerMessage): void {
    this.#ws.send(JSON.stringify(message));
  }

  pause(): void {
    this.#ws.pause();
  }

  resume(): void {
    this.#ws.resume();
  }

  close(code: number): void {
    this.#ws.close(code);
  }

  terminate(): void {
    this.#ws.terminate();
  }

  checkPulse(): void {
    if (this.#awaitingPong) this.#ws.terminate();
    else this.#ws.ping();
    this.#awaitingPong = true;
  }
}
