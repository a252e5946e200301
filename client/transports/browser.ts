import { ClientError, networkError, statusError } from "../errors.ts";
import { sseTransport } from "./sse.ts";
import type { Http, Platform } from "./transport.ts";
import { webSocketTransport } from "./websocket.ts";

const http: Http = async (url, request, onText) => {
  try {
    // With the cache on, a browser holds a second tab's stream back until the first one's has ended.
    const response = await fetch(url, {
      ...request,
      method: request.body ? "POST" : "GET",
      cache: "no-store",
    });
    if (!response.ok) throw statusError(url, response.status);
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      onText?.(chunk.value);
    }
  } catch (cause) {
    throw cause instanceof ClientError ? cause : networkError(url, cause);
  }
};

export function browserPlatform(): Platform {
  const websocket = webSocketTransport((url, protocol) => new WebSocket(url, protocol));
  return { http, transports: { websocket, sse: sseTransport(http) } };
}
