import { Agent, request as httpRequest, validateHeaderName, validateHeaderValue } from "node:http";
import { request as httpsRequest, Agent as SecureAgent } from "node:https";
import { createSecureContext, type SecureContextOptions } from "node:tls";
import { WebSocket } from "ws";
import { badOption, statusError } from "../errors.ts";
import { checkOptions, either, ofType } from "../options.ts";
import { onAbort } from "../signals.ts";
import { sseTransport } from "../transports/sse.ts";
import type { Http, Platform, Transport } from "../transports/transport.ts";
import { webSocketTransport } from "../transports/websocket.ts";
import { socketError } from "./failure.ts";

export interface NodeOptions {
  /** Sent with every request, such as a cookie or a gateway's key. */
  headers?: Record<string, string>;
  /** `ca` to trust in place of the usual ones; `cert` and `key`, or `pfx`, for a client certificate. */
  tls?: Pick<SecureContextOptions, "ca" | "cert" | "key" | "pfx" | "passphrase">;
}

/** How long a socket waits for the server's side of the close handshake. */
const CLOSE_TIMEOUT_MS = 1000;
/** Under the 5 s after which Node's servers close an idle socket, so that no POST races that close. */
const IDLE_SOCKET_MS = 4000;

export function nodePlatform(options: NodeOptions): Platform {
  checkNodeOptions(options);
  const http = nodeHttp(options);
  return { http, transports: { websocket: nodeWebSocket(options), sse: sseTransport(http) } };
}

function checkNodeOptions({ headers, tls }: NodeOptions): void {
  const pem = either(ofType("string"), ofType("object"));
  checkOptions({ headers, tls }, { headers: ofType("object"), tls: ofType("object") });
  checkOptions(tls ?? {}, { ca: pem, cert: pem, key: pem, pfx: pem, passphrase: ofType("string") }, "tls.");
  for (const [name, value] of Object.entries(headers ?? {})) {
    refuseIfThrows(`headers.${name}`, () => {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    });
  }
  // Node ignores a CA that it cannot read, and the mistake would show only as an untrusted server.
  if (tls?.ca !== undefined && !String(tls.ca).includes("-----BEGIN ")) {
    throw badOption("tls.ca", "must be the PEM text of a certificate, not its path");
  }
  if (!tls?.cert !== !tls?.key) throw badOption("tls", "needs cert and key together");
  if (tls) refuseIfThrows("tls", () => createSecureContext(tls));
}

function refuseIfThrows(option: string, check: () => void): void {
  try {
    check();
  } catch (cause) {
    throw badOption(option, `is not usable: ${(cause as Error).message}`);
  }
}

function nodeWebSocket({ headers, tls }: NodeOptions): Transport {
  return webSocketTransport((url, protocol, { ended }) => {
    const options = { ...tls, headers, perMessageDeflate: false, closeTimeout: CLOSE_TIMEOUT_MS };
    return new WebSocket(url, protocol, options)
      .on("error", (cause) => ended(socketError(url, cause)))
      .on("unexpected-response", (_request, response) => ended(statusError(url, response.statusCode ?? 0)));
  });
}

/** Node's `fetch` takes no CA or client certificate. */
function nodeHttp(options: NodeOptions): Http {
  const pooling = { keepAlive: true, timeout: IDLE_SOCKET_MS };
  const plain = new Agent(pooling);
  const secure = new SecureAgent({ ...pooling, ...options.tls });
  return (url, { signal, headers, body }, onText) => {
    let release: () => void;
    return new Promise<void>((resolve, reject) => {
      const [send, agent] = url.startsWith("https:") ? [httpsRequest, secure] : [httpRequest, plain];
      const method = body ? "POST" : "GET";
      const request = send(url, { agent, method, headers: { ...options.headers, ...headers } });
      const fail = (cause: Error) => reject(socketError(url, cause));
      release = onAbort(signal, () => request.destroy());
      request.on("error", fail).on("response", (response) => {
        const status = response.statusCode ?? 0;
        response.on("error", fail).on("end", resolve);
        if (status >= 300) {
          reject(statusError(url, status));
          request.destroy();
          return;
        }
        response.setEncoding("utf8").on("data", (chunk: string) => {
          try {
            onText?.(chunk);
          } catch (cause) {
            request.destroy(cause as Error);
          }
        });
      });
      request.end(body);
    }).finally(() => release());
  };
}
