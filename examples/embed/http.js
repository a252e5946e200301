// Big Two under /bigtwo on a plain Node server that has pages of its own.
import { once } from "node:events";
import http from "node:http";
import { createServer } from "bigtwo";

const site = http.createServer((_request, response) => {
  response.setHeader("Content-Type", "text/html");
  response.end('<h1>My site</h1><a href="/bigtwo/">Play Big Two</a>');
});
await once(site.listen(Number(process.env.PORT ?? 3000), "127.0.0.1"), "listening");

const game = await createServer({ attachTo: site, prefix: "/bigtwo" });

process.once("SIGTERM", async () => {
  await game.close();
  site.close();
});
console.log(`Play at ${game.url}`);
