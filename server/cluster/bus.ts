import type { MatchResult } from "../../shared/protocol/messages.ts";

export interface BusListener {
  received(text: string): void;
  /** Something sent to this node came back: it is not connected to the broker. */
  bounced(nodeId: string): void;
  connectionChanged(isConnected: boolean): void;
}

/** A node's one connection to the broker. It is connected at first, and connects again by itself. */
export interface Bus {
  listen(listener: BusListener): void;
  /** The text may be lost, doubled or late. */
  send(nodeId: string, text: string): void;
  /** Resolves once the broker has taken responsibility for all of them. */
  publishResults(results: readonly MatchResult[]): Promise<void>;
}
