import { once } from "node:events";
import { WebSocket } from "ws";
import type { OpenTable } from "../../cli/load/table.ts";
import { newDeal } from "../dealing.ts";
import { inSeatOrder, peerTables } from "./peer-table.ts";

/** The relay knows no rules, so the players keep the deal among themselves. */
export function bareTables(url: string): OpenTable {
  return peerTables((index, news) => {
    let deal = newDeal();
    return inSeatOrder(async (seat) => {
      const socket = new WebSocket(`${url}/${index}`, { perMessageDeflate: false });
      socket.on("message", (data) => news.reached(seat, JSON.parse(data.toString()).next.turn));
      await once(socket, "open");
      socket.on("error", () => {}).on("close", (code) => news.failed(`closed_${code}`));
      news.reached(seat, 1);
      return {
        look: () => ({ toMove: deal.seat, hand: deal.hand(seat), toBeat: deal.toBeat() }),
        send(cards, turn) {
          deal.move(cards);
          if (deal.winner !== null) deal = newDeal();
          const move = cards.length > 0 ? { type: "play", turn, cards } : { type: "pass", turn };
          socket.send(JSON.stringify({ ...move, id: turn }));
        },
        close: () => socket.terminate(),
      };
    });
  });
}
