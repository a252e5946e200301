// Big Two on Colyseus, twice: with synchronised state and a view per player, and with messages alone.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type Client, defineRoom, defineServer, Room } from "@colyseus/core";
import { StateView, schema, t } from "@colyseus/schema";
import { WebSocketTransport } from "@colyseus/ws-transport";
import type { Card } from "../../shared/rules/index.ts";
import { newDeal } from "../dealing.ts";

const Player = schema({ hand: t.array("string").view(), count: t.uint8(), total: t.int32() }, "Player");
const Table = schema(
  { players: t.array(Player), toBeat: t.array("string"), toMove: t.uint8(), turn: t.uint32() },
  "Table",
);

abstract class BigTwoRoom extends Room {
  override maxClients = 4;
  protected deal = newDeal();
  protected turn = 0;
  protected totals = [0, 0, 0, 0];

  override messages = {
    move: (client: Client, { turn, cards }: { turn: number; cards: Card[] }) => {
      const seat = client.userData;
      if (turn !== this.turn || seat !== this.deal.seat || !Array.isArray(cards) || this.deal.check(cards)) {
        client.send("refused");
        return;
      }
      this.deal.move(cards);
      this.turn++;
      if (this.deal.winner === null) {
        this.showMove(seat, cards);
        return;
      }
      this.totals = this.deal.scores().map((score, seat) => this.totals[seat] + score);
      this.deal = newDeal();
      this.showDeal();
    },
  };

  override onJoin(client: Client): void {
    client.userData = this.clients.length - 1;
    if (this.clients.length < this.maxClients) return;
    this.turn++;
    this.showDeal();
  }

  protected abstract showDeal(): void;
  protected abstract showMove(seat: number, cards: Card[]): void;
}

class ViewsRoom extends BigTwoRoom {
  override state = new Table();

  override onJoin(client: Client): void {
    const player = new Player();
    this.state.players.push(player);
    client.view = new StateView();
    client.view.add(player);
    super.onJoin(client);
  }

  protected showDeal(): void {
    this.state.players.forEach((player, seat) => {
      player.hand.clear();
      player.hand.push(...this.deal.hand(seat));
      player.count = player.hand.length;
      player.total = this.totals[seat];
    });
    this.showTurn([]);
  }

  protected showMove(seat: number, cards: Card[]): void {
    const player = this.state.players[seat];
    for (const card of cards) player.hand.splice(player.hand.indexOf(card), 1);
    player.count = player.hand.length;
    this.showTurn(cards);
  }

  private showTurn(played: Card[]): void {
    if (played.length > 0 || this.deal.isLead) this.state.toBeat.clear();
    if (played.length > 0) this.state.toBeat.push(...played);
    this.state.toMove = this.deal.seat;
    this.state.turn = this.turn;
  }
}

class MessagesRoom extends BigTwoRoom {
  protected showDeal(): void {
    const { deal, turn, totals } = this;
    for (const client of this.clients) {
      client.send("dealt", { hand: deal.hand(client.userData), totals, turn, toMove: deal.seat });
    }
  }

  protected showMove(seat: number, cards: Card[]): void {
    this.broadcast("moved", { seat, cards, turn: this.turn, toMove: this.deal.seat, lead: this.deal.isLead });
  }
}

const http = createServer();
const server = defineServer({
  greet: false,
  transport: new WebSocketTransport({ server: http }),
  rooms: { views: defineRoom(ViewsRoom), messages: defineRoom(MessagesRoom) },
});
await server.listen(0, "127.0.0.1");
console.log(`http://127.0.0.1:${(http.address() as AddressInfo).port}`);
