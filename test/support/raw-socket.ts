import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished } from "vitest";

export const Opcode = { more: 0, text: 1, binary: 2, close: 8, ping: 9, pong: 10 };

export function upgradeRequest(port, extraHeaders = []) {
  const headers = ["Upgrade: websocket", "Connection: Upgrade", "Sec-WebSocket-Version: 13", ...extraHeaders];
  const key = `Sec-WebSocket-Key: ${Buffer.alloc(16).toString("base64")}`;
  return ["GET /ws HTTP/1.1", `Host: 127.0.0.1:${port}`, key, ...headers, "", ""].join("\r\n");
}

/** A client's frame, right or wrong. Its mask is all zeros, so the payload goes as it is. */
export function frame(
  opcode,
  payload = "",
  { fin = true, masked = true, reserved = 0, length = undefined } = {},
) {
  const body = Buffer.from(payload);
  const size = length ?? body.length;
  const sizeBytes = size < 126 ? [size] : [126, size >> 8, size & 255];
  if (masked) sizeBytes[0] |= 0x80;
  const head = [(fin ? 0x80 : 0) | (reserved << 4) | opcode, ...sizeBytes, ...(masked ? [0, 0, 0, 0] : [])];
  return Buffer.concat([Buffer.from(head), body]);
}

/** A WebSocket client that does nothing by itself: it answers no ping and no close. */
export async function rawSocket(port, extraHeaders = []) {
  const socket = connect(port, "127.0.0.1");
  const raw = { socket, head: null, frames: [], ended: false };
  let unread = Buffer.alloc(0);
  onTestFinished(() => socket.destroy());
  socket.on("error", () => {});
  socket.on("close", () => Object.assign(raw, { ended: true }));
  socket.on("data", (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    if (raw.head === null && unread.includes("\r\n\r\n")) {
      raw.head = unread.subarray(0, unread.indexOf("\r\n\r\n") + 4).toString();
      unread = unread.subarray(raw.head.length);
    }
    while (raw.head !== null && unread.length >= (unread[1] === 126 ? 4 : 2)) {
      const [start, size] = unread[1] === 126 ? [4, unread.readUInt16BE(2)] : [2, unread[1]];
      if (unread.length < start + size) break;
      raw.frames.push({ opcode: unread[0] & 15, payload: unread.subarray(start, start + size) });
      unread = unread.subarray(start + size);
    }
  });
  await once(socket, "connect");
  socket.write(upgradeRequest(port, extraHeaders));
  await expect.poll(() => raw.head).not.toBeNull();

  const payloads = (opcode) =>
    raw.frames.filter((sent) => sent.opcode === opcode).map((sent) => sent.payload);
  return Object.assign(raw, {
    payloads,
    write: (...frames) => socket.write(Buffer.concat(frames)),
    messages: () => payloads(Opcode.text).map((payload) => JSON.parse(payload)),
    closeCode: () => payloads(Opcode.close)[0]?.readUInt16BE(),
  });
}
