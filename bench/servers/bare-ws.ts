// The floor: it reads a move, and sends one event of bigtwo's shape to four sockets. No rules, reply or storage.
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { eventAfter } from "./relayed-event.ts";

const tables = new Map<string, WebSocket[]>();
const server = new WebSocketServer({ host: "127.0.0.1", port: 0, clientTracking: false });

server.on("connection", (socket, { url = "" }) => {
  const sockets = tables.get(url) ?? [];
  const seat = sockets.push(socket) - 1;
  tables.set(url, sockets);
  socket.on("error", () => socket.terminate());
  socket.on("message", (data) => {
    const event = eventAfter(data.toString(), seat);
    for (const each of sockets) each.send(event);
  });
});

server.on("listening", () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
