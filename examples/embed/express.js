// Big Two inside an Express app, with the app's own sessions as its login.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "bigtwo";
import express from "express";

const sessions = new Map();
const app = express();

// A stand-in for your real login: it believes whoever asks.
app.get("/login/:user", (request, response) => {
  const session = randomUUID();
  sessions.set(session, request.params.user);
  response.cookie("session", session, { httpOnly: true, sameSite: "lax" }).redirect("/bigtwo/");
});

const site = app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1");
await once(site, "listening");

const game = await createServer({
  attachTo: site,
  prefix: "/bigtwo",
  guests: false,
  hooks: {
    authenticate({ headers }) {
      const user = sessions.get(/(?:^|; )session=([\w-]+)/.exec(headers.cookie ?? "")?.[1]);
      return user ? { subject: user, name: user } : null;
    },
    filterName: (name) => (/admin/i.test(name) ? null : name),
    filterChat: (text) => text.replace(/https?:\/\/\S+/g, "[link]"),
    matchEnded({ tableId, standings }) {
      console.log(`${standings.find(({ place }) => place === 1).name} won at ${tableId}`);
    },
  },
});

process.once("SIGTERM", async () => {
  await game.close();
  site.close();
});
console.log(`Sign in and play at http://127.0.0.1:${game.port}/login/mei`);
