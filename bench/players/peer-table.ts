import { ANSWER_WITHIN_MS } from "../../cli/load/line.ts";
import { chooseMove, LoadError, type OpenTable, SEATS } from "../../cli/load/table.ts";
import type { Card } from "../../shared/rules/index.ts";
import { RULES } from "../dealing.ts";

/** What one player of another server knows. */
export interface PeerPlayer {
  look(): { toMove: number; hand: readonly Card[]; toBeat: readonly Card[] | null };
  send(cards: Card[], turn: number): void;
  close(): void;
}

export interface PeerNews {
  /** This player has all that it needs for this turn. Turns count from 1. */
  reached(seat: number, turn: number): void;
  failed(code: string): void;
}

/** Plays another server's game by the same policy as bigtwo's. There, each deal follows the last at once. */
export function peerTables(seatPlayers: (index: number, news: PeerNews) => Promise<PeerPlayer[]>): OpenTable {
  return async (index, listener) => {
    const turns: number[] = Array(SEATS).fill(0);
    let turn = 0;
    let isOver = false;
    let onDealt = (): void => {};
    const players = await seatPlayers(index, {
      reached(seat, reached) {
        turns[seat] = reached;
        if (Math.min(...turns) === turn) return;
        if (turn++ === 0) onDealt();
        else listener.delivered();
      },
      failed(code) {
        if (isOver) return;
        isOver = true;
        listener.failed(code);
      },
    });
    if (turn === 0) {
      await new Promise<void>((resolve, reject) => {
        onDealt = resolve;
        setTimeout(() => reject(new LoadError("not_dealt")), ANSWER_WITHIN_MS).unref();
      });
    }
    return {
      get canMove() {
        return !isOver;
      },
      move() {
        const player = players[players[0].look().toMove];
        const { hand, toBeat } = player.look();
        player.send(chooseMove(RULES, hand, toBeat), turn);
      },
      async close() {
        isOver = true;
        for (const player of players) player.close();
      },
    };
  };
}

/** One after another, as servers give out seats in the order of arrival. */
export async function inSeatOrder(sit: (seat: number) => Promise<PeerPlayer>): Promise<PeerPlayer[]> {
  const players: PeerPlayer[] = [];
  for (let seat = 0; seat < SEATS; seat++) players.push(await sit(seat));
  return players;
}
