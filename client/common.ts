export type { View } from "../shared/protocol/view.ts";
export type { Card } from "../shared/rules/index.ts";
export type { Client } from "./client.ts";
export { ClientError, type ClientErrorCode } from "./errors.ts";
export { logging, status } from "./extensions.ts";
export type {
  Backoff,
  ClientEvents,
  ClientState,
  Counters,
  Extension,
  Fields,
  HandshakeContext,
  HandshakeStep,
  Player,
  ReconnectPolicy,
  ReconnectPreset,
  SendOptions,
  TransportName,
  Verdict,
  WaitOptions,
  WhenFull,
} from "./types.ts";
