import type { IncomingHttpHeaders } from "node:http";
import type { Http2SecureServer, ServerHttp2Session, ServerHttp2Stream } from "node:http2";
import type { Socket } from "node:net";
import { createSecureContext } from "node:tls";
import type { Timer } from "../../shared/clock.ts";
import { CloseCode } from "../../shared/protocol/constants.ts";
import { type ByteStream, loadWebTransport, WEBTRANSPORT_PATH } from "../../shared/webtransport-package.ts";
import type { Limits } from "../limits.ts";
import type { Caller } from "../session/accounts.ts";
import { WebTransportWire, type WebTransportWireOptions } from "./webtransport-wire.ts";

export interface WebTransportOptions extends WebTransportWireOptions {
  limits: WebTransportWireOptions["limits"] & Pick<Limits, "helloTimeoutMs">;
  host: string;
  port: number;
  cert: string | Buffer;
  key: string | Buffer;
  /** The origin check. Null answers 403. */
  admit(headers: IncomingHttpHeaders, socketAddress: string): Caller | null;
}

export interface WebTransportTask {
  port: number;
  /** For new connections. */
  useCertificate(pem: Pick<WebTransportOptions, "cert" | "key">): void;
  close(): Promise<void>;
}

// The parts of the package that are used. `objint` and `transportInt` are its internals: it has no public way
// to time out a socket, or to keep a parser's exception from ending the process.
interface Session {
  ready: Promise<void>;
  closed: Promise<unknown>;
  userData: { caller: Caller };
  incomingBidirectionalStreams: ReadableStream<ByteStream>;
  incomingUnidirectionalStreams: ReadableStream<unknown>;
  datagrams: { readable: ReadableStream<unknown> };
  objint?: { stream: ServerHttp2Stream; capsParser: { parseData(data: Buffer): void } };
}

interface PackageServer {
  ready: Promise<void>;
  transportInt: { serverInt: Http2SecureServer; finishSessionRequest(answer: object): void };
  onSessionRequest(request: SessionRequest): void;
  setRequestCallback(callback: () => void): void;
  sessionStream(path: string): ReadableStream<Session>;
  startServer(): void;
  stopServer(): void;
  address(): { port: number };
}

interface SessionRequest {
  header: IncomingHttpHeaders;
  session: ServerHttp2Stream;
  protocol: string;
}

/** WebTransport over HTTP/2, on a TLS port of its own. A socket carries one session, and that one stream. */
export async function startWebTransportTask(options: WebTransportOptions): Promise<WebTransportTask> {
  const { door, limits, clock, host, port, cert, key } = options;
  const { Http2Server } = await loadWebTransport<{ Http2Server: new (init: object) => PackageServer }>();
  // The package would only log a bad certificate, and never become ready.
  createSecureContext({ cert, key });
  const server = new Http2Server({ host, port, cert, privKey: key, secret: "only HTTP/3 uses one" });
  const wires = new Set<WebTransportWire>();
  const used = new WeakSet<object>();
  /** Every socket, by its peer's address and port, with the timer that ends it if no stream opens. */
  const sockets = new Map<string, { socket: Socket; deadline: Timer }>();
  const peerOf = (socket?: Socket) => `${socket?.remoteAddress} ${socket?.remotePort}`;

  function judge({ header, session: { session }, protocol }: SessionRequest): {
    status: number;
    caller?: Caller;
  } {
    if (header[":path"] !== WEBTRANSPORT_PATH || protocol !== "capsule") return { status: 404 };
    if (!session || used.has(session)) return { status: 429 };
    used.add(session);
    const caller = options.admit(header, session.socket.remoteAddress ?? "");
    return caller ? { status: door.refusalFor(caller.address) ?? 200, caller } : { status: 403 };
  }

  async function serve(session: Session): Promise<void> {
    session.closed.catch(() => {});
    session.ready.catch(() => {});
    const { objint, userData } = session;
    const entry = sockets.get(peerOf(objint?.stream.session?.socket));
    if (!objint || !entry) return;
    const destroy = () => void entry.socket.destroy();
    const parseData = objint.capsParser.parseData.bind(objint.capsParser);
    objint.capsParser.parseData = (data) => {
      try {
        parseData(data);
      } catch {
        destroy();
      }
    };
    const streams = session.incomingBidirectionalStreams.getReader();
    const first = streams.read();
    // Whatever else arrives would pile up unread.
    const others = [session.incomingUnidirectionalStreams, session.datagrams.readable];
    Promise.race([streams.read(), ...others.map((other) => other.getReader().read())]).then(destroy, destroy);
    const { value: stream } = await first;
    // Asked again, since sessions without a stream are not counted.
    if (!stream || door.refusalFor(userData.caller.address) !== null) return destroy();
    entry.deadline.cancel();
    const wire = new WebTransportWire(stream, destroy, userData.caller, options);
    wires.add(wire);
    entry.socket.once("close", () => wires.delete(wire));
  }

  // In place of the package's own, which tells its callback nothing of the peer's address.
  server.onSessionRequest = (request) => {
    const { status, caller } = judge(request);
    server.transportInt.finishSessionRequest({
      ...request,
      status,
      path: WEBTRANSPORT_PATH,
      userData: { caller },
    });
  };
  server.setRequestCallback(() => {});
  server
    .sessionStream(WEBTRANSPORT_PATH)
    .pipeTo(new WritableStream({ write: (session) => void serve(session) }));
  server.startServer();
  await server.ready;

  const http2 = server.transportInt.serverInt;
  // These are its tunnel through WebSocket, and a ping every second that throws on a destroyed session.
  http2.removeAllListeners("upgrade").removeAllListeners("session");
  http2.on("session", (session: ServerHttp2Session) => session.on("error", () => session.destroy()));
  http2.on("connection", (socket: Socket) => {
    const peer = peerOf(socket);
    const deadline = clock.after(limits.helloTimeoutMs, () => socket.destroy());
    sockets.set(peer, { socket: socket.setNoDelay(true), deadline });
    socket.once("close", () => {
      deadline.cancel();
      sockets.delete(peer);
    });
  });

  return {
    port: server.address().port,
    useCertificate: (pem) => http2.setSecureContext(pem),
    async close() {
      const closed = new Promise((resolve) => http2.once("close", resolve));
      server.stopServer();
      for (const wire of wires) wire.close(CloseCode.restarting);
      // Real time, so that a stop ends under a manual clock too.
      const timer = setTimeout(() => {
        for (const { socket } of sockets.values()) socket.destroy();
      }, limits.closeTimeoutMs);
      await closed;
      clearTimeout(timer);
    },
  };
}
