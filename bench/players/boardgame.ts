import type { State } from "boardgame.io";
import { io } from "socket.io-client";
import { LoadError, type OpenTable, SEATS } from "../../cli/load/table.ts";
import type { BigTwo } from "../servers/boardgame.ts";
import { inSeatOrder, peerTables } from "./peer-table.ts";

/** Sends what boardgame.io's own client does. That one runs a store per player, and would be the bottleneck. */
export function boardgameTables(url: string): OpenTable {
  async function askLobby(path: string, body: object) {
    const response = await fetch(`${url}/games/bigtwo/${path}`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new LoadError(`http_${response.status}`);
    return response.json();
  }

  return peerTables(async (_, news) => {
    const { matchID } = await askLobby("create", { numPlayers: SEATS });
    return inSeatOrder(async (seat) => {
      const playerID = String(seat);
      const joined = await askLobby(`${matchID}/join`, { playerID, playerName: "Load test" });
      const credentials = joined.playerCredentials;
      const socket = io(`${url}/bigtwo`, { transports: ["websocket"], forceNew: true, reconnection: false });
      let known: BigTwo;
      const learn = ({ G, _stateID }: State<BigTwo>): void => {
        known = G;
        news.reached(seat, _stateID + 1);
      };
      socket.on("sync", (_, { state }) => learn(state));
      socket.on("update", (_, state) => learn(state));
      socket.on("disconnect", () => news.failed("closed"));
      socket.emit("sync", matchID, playerID, credentials, SEATS);
      return {
        look: () => ({ toMove: known.toMove, hand: known.hands[seat], toBeat: known.toBeat }),
        send(cards, turn) {
          const action = {
            type: "MAKE_MOVE",
            payload: { type: "move", args: [cards], playerID, credentials },
          };
          socket.emit("update", action, turn - 1, matchID, playerID);
        },
        close: () => void socket.disconnect(),
      };
    });
  });
}
