import { Client, type Room } from "@colyseus/sdk";
import type { OpenTable } from "../../cli/load/table.ts";
import type { Card } from "../../shared/rules/index.ts";
import { inSeatOrder, type PeerPlayer, peerTables } from "./peer-table.ts";

type Follow = (room: Room, seat: number, reached: (turn: number) => void) => PeerPlayer["look"];

const followState: Follow = (room, seat, reached) => {
  room.onStateChange((state) => reached(state.turn ?? 0));
  return () => {
    const { toMove, players, toBeat } = room.state;
    return { toMove, hand: [...(players[seat].hand ?? [])], toBeat: toBeat?.length ? [...toBeat] : null };
  };
};

const followMessages: Follow = (room, seat, reached) => {
  const known = { toMove: 0, hand: [] as Card[], toBeat: null as Card[] | null };
  room.onMessage("dealt", ({ hand, toMove, turn }) => {
    Object.assign(known, { hand, toMove, toBeat: null });
    reached(turn);
  });
  room.onMessage("moved", ({ seat: mover, cards, toMove, lead, turn }) => {
    if (mover === seat) known.hand = known.hand.filter((card) => !cards.includes(card));
    if (cards.length > 0 || lead) known.toBeat = lead ? null : cards;
    known.toMove = toMove;
    reached(turn);
  });
  return () => known;
};

export function colyseusTables(url: string, roomName: "views" | "messages"): OpenTable {
  const client = new Client(url);
  const follow = roomName === "views" ? followState : followMessages;
  return peerTables((_, news) => {
    let roomId = "";
    return inSeatOrder(async (seat) => {
      const room = await (seat === 0 ? client.create(roomName) : client.joinById(roomId));
      roomId = room.roomId;
      room.reconnection.enabled = false;
      room.onMessage("refused", () => news.failed("refused"));
      room.onLeave((code) => news.failed(`closed_${code}`));
      return {
        look: follow(room, seat, (turn) => news.reached(seat, turn)),
        send: (cards, turn) => room.send("move", { turn, cards }),
        close: () => void room.leave(false),
      };
    });
  });
}
