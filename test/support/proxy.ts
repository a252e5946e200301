import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";

type Direction = "toClient" | "toServer";

/** What happens to a new connection, chosen from its first bytes. */
export type Treatment = "pass" | "refuse" | "hang";

/**
 * A TCP proxy on loopback that cuts, stalls and delays. `targetPort` may be changed, such as after a restart.
 * Bytes are never reordered or altered.
 */
export async function startProxy(targetPort: number) {
  const links = new Set<{ sockets: Socket[]; stalled: Set<Direction>; flush(): void }>();

  const proxy = {
    targetPort,
    port: 0,
    url: "",
    /** Added to every chunk, in both directions. */
    delayMs: 0,
    /** Sees each chunk from a client; for HTTP, one that starts a request starts with its request line. */
    treat: (_chunk: string): Treatment => "pass",
    /** Connections that are open now. */
    get open() {
      return links.size;
    },
    /** Resets every open connection, losing what it holds. Returns how many there were. */
    cut() {
      const count = links.size;
      for (const link of links) for (const socket of link.sockets) reset(socket);
      links.clear();
      return count;
    },
    /** The connections that are open now pass nothing on, not even a close. New ones work. */
    stall(...directions: Direction[]) {
      const chosen: Direction[] = directions.length > 0 ? directions : ["toClient", "toServer"];
      for (const link of links) for (const direction of chosen) link.stalled.add(direction);
    },
    unstall() {
      for (const link of links) {
        link.stalled.clear();
        link.flush();
      }
    },
    async close() {
      proxy.cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };

  const server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const upstream = connect({
      port: proxy.targetPort,
      host: "127.0.0.1",
      noDelay: true,
      allowHalfOpen: true,
    });
    const stalled = new Set<Direction>();
    client.on("data", (chunk) => {
      const treatment = proxy.treat(chunk.toString("latin1"));
      if (treatment === "pass") return;
      stalled.add("toServer");
      if (treatment === "refuse") client.end("HTTP/1.1 403 Forbidden\r\nconnection: close\r\n\r\n");
    });
    const flushes = [
      relay(client, upstream, () => stalled.has("toServer")),
      relay(upstream, client, () => stalled.has("toClient")),
    ];
    const link = { sockets: [client, upstream], stalled, flush: () => flushes.map((flush) => flush()) };
    links.add(link);
    for (const socket of link.sockets) {
      socket.on("close", () => link.sockets.every(({ destroyed }) => destroyed) && links.delete(link));
    }
  });

  function relay(from: Socket, to: Socket, isStalled: () => boolean) {
    const held: { dueMs: number; deliver(): void }[] = [];
    const flush = () => {
      while (held.length > 0 && !isStalled() && !to.destroyed) {
        const waitMs = held[0].dueMs - performance.now();
        if (waitMs > 0) return void setTimeout(flush, waitMs);
        held.shift()?.deliver();
      }
      if (!isStalled()) from.resume();
    };
    const hold = (deliver: () => void) => {
      held.push({ dueMs: performance.now() + proxy.delayMs, deliver });
      // Not reading lets the sender's own buffers fill, as they would on a real dead path.
      if (isStalled()) from.pause();
      flush();
    };
    from.on("data", (chunk) => hold(() => to.write(chunk)));
    from.on("end", () => hold(() => to.end()));
    from.on("error", () => hold(() => to.destroy()));
    return flush;
  }

  await once(server.listen(0, "127.0.0.1"), "listening");
  proxy.port = (server.address() as { port: number }).port;
  proxy.url = `http://127.0.0.1:${proxy.port}`;
  return proxy;
}

function reset(socket: Socket) {
  if (socket.connecting || socket.destroyed || socket.writableEnded) socket.destroy();
  else socket.resetAndDestroy();
}
