import { SUBPROTOCOL } from "../../shared/protocol/constants.ts";
import { closeError } from "../errors.ts";
import { onAbort } from "../signals.ts";
import type { Pipe, Transport } from "./transport.ts";

/** The part of the standard WebSocket that the `ws` package has too. */
interface Socket {
  addEventListener(type: "open", listener: () => void): void;
  addEventListener(type: "message", listener: (event: { data: unknown }) => void): void;
  addEventListener(type: "close", listener: (event: { code: number }) => void): void;
  send(text: string): void;
  close(code: number): void;
}

export function webSocketTransport(open: (url: string, protocol: string, pipe: Pipe) => Socket): Transport {
  return (pipe) => {
    const socket = open(`${pipe.base.replace("http", "ws")}/ws`, SUBPROTOCOL, pipe);
    socket.addEventListener("open", () => pipe.opened((text) => socket.send(text)));
    socket.addEventListener("message", ({ data }) => pipe.received(String(data)));
    socket.addEventListener("close", ({ code }) => pipe.ended(closeError(code)));
    onAbort(pipe.signal, () => socket.close(1000));
  };
}
