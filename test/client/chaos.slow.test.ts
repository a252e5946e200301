import { once } from "node:events";
import { createServer } from "node:http";
import { get } from "node:https";
import { json } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { hasOpenssl, makeCertificate } from "../support/certificates.ts";
import { describeIf } from "../support/needs.ts";
import { sdkClient } from "../support/program.ts";
import { startProxy } from "../support/proxy.ts";
import { listening, scratchFolder } from "../support/running-server.ts";
import { seededDice } from "../support/seeded.ts";
import { bigtwo } from "../support/server-process.ts";

const CUTS = 100;
const KILL_AT_MOVE = 50;
const STALL_EVERY_MOVES = 20;

/** A server process behind two proxies: one for WebSocket and SSE, one for WebTransport. */
async function serverBehindProxies() {
  const folder = scratchFolder();
  const { certFile, keyFile, cert } = makeCertificate(scratchFolder(), "server");
  const proxies = [await startProxy(0), await startProxy(0)];
  onTestFinished(() => Promise.all(proxies.map((proxy) => proxy.close())));
  const flags = "--webtransport-port 0 --deal-pause-ms 0 --stand-in-after-ms 600000 --max-lag-ms 0".split(
    " ",
  );
  let running = null;
  let url = "";
  const read = async (path) => json((await once(get(url + path, { ca: cert }), "response"))[0]);

  async function start() {
    running = bigtwo("serve", "--data", folder, "--tls-cert", certFile, "--tls-key", keyFile, ...flags);
    url = await running.address();
    proxies[0].targetPort = Number(new URL(url).port);
    proxies[1].targetPort = (await read("/transports")).webtransportPort;
  }
  await start();
  // The server's own offer would lead WebTransport around its proxy.
  const offer = JSON.stringify({ transports: ["webtransport"], webtransportPort: proxies[1].port });
  const offerUrl = await listening(createServer((_request, response) => response.end(offer)));

  return {
    proxies,
    read,
    async killAndStart() {
      running.child.kill("SIGKILL");
      await running.exited;
      await start();
    },
    client: (transport) =>
      sdkClient({
        url: transport === "webtransport" ? offerUrl : `https://127.0.0.1:${proxies[0].port}`,
        transport,
        tls: { ca: cert },
        reconnect: { initialMs: 20, maxMs: 500 },
        connectTimeoutMs: 5000,
        receiveTimeoutMs: 3000,
      }),
  };
}

describeIf(hasOpenssl, "four clients on mixed transports", "install openssl", () => {
  test("finish a match through 100 cuts, stalls, delays and a SIGKILL, with no move lost or doubled", async ({
    annotate,
  }) => {
    const { proxies, read, killAndStart, client: connect } = await serverBehindProxies();
    const clients = ["websocket", "sse", "webtransport", "websocket"].map(connect);
    const dice = seededDice(1);
    const made = [];
    const outcomes = [];
    const faults = { cuts: 0, stalls: 0, kills: 0 };

    // Each fault strikes a few milliseconds after a move has left: before, at or after the server takes it.
    async function moveUnderFire(client) {
      await client.ready();
      for (const proxy of proxies) proxy.delayMs = dice.below(4);
      const { disconnects } = client.state.counters;
      const cards = client.legalMoves()[0];
      made.push({ seat: client.view.seat, cards });
      outcomes.push(client.play(cards).then(() => "ok", String));
      await delay(dice.below(8));
      if (made.length === KILL_AT_MOVE) {
        faults.kills++;
        await killAndStart();
      } else if (made.length % STALL_EVERY_MOVES === 0 && faults.cuts < CUTS) {
        faults.stalls++;
        const direction = dice.pick(["toClient", "toServer"]);
        for (const proxy of proxies) proxy.stall(direction);
        // A connection that was lost in the meantime leaves nothing to stall.
        if (client.state.counters.disconnects === disconnects) await client.next("disconnected");
      } else if (faults.cuts < CUTS && proxies[0].cut() + proxies[1].cut() > 0) faults.cuts++;
    }
    let inTurn = Promise.resolve();
    for (const client of clients) {
      client.on("turn", () => {
        inTurn = inTurn.then(() => moveUnderFire(client));
      });
    }

    // Leading only singles, a deal takes at least 49 moves.
    const { tableId } = await clients[0].createTable({ deals: 3, turnSeconds: 600 });
    for (const client of clients.slice(1)) await client.join(tableId);
    await clients[0].start().catch((error) => expect(error.code).toBe("outcome_unknown"));
    const views = await Promise.all(clients.map((client) => client.until((view) => view.phase === "ended")));
    await inTurn;

    const record = await read(`/api/matches/${tableId}`);
    expect(record.deals.flatMap((deal) => deal.moves)).toEqual(made);
    expect(new Set(await Promise.all(outcomes))).toEqual(new Set(["ok"]));
    for (const view of views) expect(view.seats.map(({ total }) => total)).toEqual(record.totals);
    expect(faults).toMatchObject({ cuts: CUTS, kills: 1 });
    const sum = (name) => clients.reduce((total, client) => total + client.state.counters[name], 0);
    expect(sum("resent")).toBeGreaterThan(0);
    await annotate(
      JSON.stringify({ ...faults, moves: made.length, resent: sum("resent"), connects: sum("connects") }),
    );
  });
});
