// Uses every part of a server and closes it. With no handle left, the process then ends by itself.
import { once } from "node:events";
import { connect } from "node:net";
import { createServer } from "bigtwo";
import { createClient } from "bigtwo/client";

let hookWasCalled;
const hanging = new Promise((resolve) => {
  hookWasCalled = resolve;
});
const hooks = { matchEnded: () => new Promise(hookWasCalled) };
const server = await createServer({ port: 0, adminPort: 0, botDelayMs: 0, hookTimeoutMs: 3_600_000, hooks });

for (const transport of ["websocket", "sse"]) {
  const client = createClient({ url: server.url, transport, reconnect: "none" });
  await client.createTable();
  await client.start();
}
await (await fetch(`${server.adminUrl}/metrics`)).text();
await once(connect(server.port, "127.0.0.1").resume(), "connect");
await server.openBotTable({ bots: ["greedy", "greedy"], deals: 1 });
await hanging;

await Promise.all([server.close(), server.close()]);
console.log("closed");
