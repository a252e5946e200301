import type { ClientState, Extension } from "./types.ts";

const SECRET = /^(token|hand|seed|value|entropy)$/;

/** Writes one line for each message and each change of the connection, without tokens, hands or entropy. */
export function logging(write: (line: string) => void = console.debug): Extension {
  const log = (what: string) => (event: object) => {
    write(`${what} ${JSON.stringify(event, (key, value) => (SECRET.test(key) ? "***" : withReason(value)))}`);
    return undefined;
  };
  return { outgoing: log("->"), incoming: log("<-"), error: log("error"), ...lifecycle(log) };
}

/** Calls back with the client's state each time the connection changes, such as to draw an indicator. */
export function status(changed: (state: ClientState) => void): Extension {
  return lifecycle(() => (_event, state) => changed(state));
}

function withReason(value: unknown): unknown {
  return value instanceof Error ? value.message : value;
}

function lifecycle(hook: (name: string) => (event: object, state: ClientState) => void): Extension {
  const names = ["connecting", "connected", "disconnected", "reconnectScheduled", "closed"];
  return Object.fromEntries(names.map((name) => [name, hook(name)]));
}
