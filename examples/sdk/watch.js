// Follows a table until its match ends: node watch.js INVITE_LINK
import { createClient, status } from "bigtwo/client";

const noChat = { incoming: (message) => (message.type === "chat" ? null : message) };

const client = createClient({
  url: process.argv[2],
  // Asked before every hello, so it can fetch a fresh one. Without a token the client is a guest.
  token: async () => process.env.PLAYER_TOKEN,
  reconnect: { preset: "fast", maxAttempts: 20 },
  handshake: [async ({ send }) => console.log(`Rating: ${(await send("history")).rating ?? "none yet"}`)],
  extensions: [noChat, status((state) => console.log(`[${state.status}]`))],
});
client.on("played", ({ seat, cards }) => console.log(`${client.view.seats[seat].name}: ${cards.join(" ")}`));

try {
  await client.watch(client.invite, { signal: AbortSignal.timeout(30_000) });
  console.log(`Watching ${client.view.code}`);
  const { standings } = await client.until((view) => view.phase === "ended");
  console.log(`Winner: ${standings.find(({ place }) => place === 1).name}`);
} catch (error) {
  console.error(`${error.code}: ${error.message}`);
  process.exitCode = 1;
} finally {
  client.close();
}
