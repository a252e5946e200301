import type { Command } from "./protocol/commands.ts";
import type { ServerMessage } from "./protocol/messages.ts";

/** A client's line to the server. A socket, a bot and a test all hold the same thing. */
export interface Channel {
  /** The reply may reach the receiver before this returns. */
  send(command: Command): void;
  close(): void;
}

/** Where a channel's messages arrive. Viewers share one message object, so it must not be changed. */
export interface Receiver {
  receive(message: ServerMessage): void;
  /** The server ended the channel. */
  closed(code: number): void;
}

/** Opens a channel. Nothing reaches the receiver before this returns. */
export type Connect = (receiver: Receiver) => Channel;
