import type { ErrorCode } from "../shared/protocol/constants.ts";
import type { PeerMessage } from "./post.ts";

/** Why a command changed nothing. */
export interface Refusal {
  code: ErrorCode;
  message: string;
}

export const refusal = (code: ErrorCode, message: string): Refusal => ({ code, message });

export const UNAVAILABLE = refusal("unavailable", "The server cannot do that right now. Try again shortly.");
export const NO_SUCH_TABLE = refusal("no_such_table", "There is no such table. It may have ended.");
export const NOT_SEATED = refusal("not_seated", "You do not have a seat at a table.");

export function ok(id: number, fields?: object): PeerMessage {
  return { type: "reply", reply: { type: "ok", id, ...fields } };
}

export function refused(id: number, { code, message }: Refusal): PeerMessage {
  return { type: "reply", reply: { type: "error", id, code, message } };
}
