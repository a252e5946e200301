// Plays one deal against three bots: node play.js [URL]
import { createClient } from "bigtwo/client";

const client = createClient({ url: process.argv[2] ?? "http://127.0.0.1:8080", name: "Lowball" });
client.on("turn", () => client.play(client.legalMoves()[0]));
await client.createTable({ deals: 1, botLevel: "greedy" });
await client.start();
const { standings } = await client.until((view) => view.phase === "ended");
for (const { place, name, total } of standings) console.log(`${place}. ${name}: ${total}`);
client.close();
