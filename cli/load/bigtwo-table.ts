import type { ServerMessage } from "../../shared/protocol/messages.ts";
import type { Next } from "../../shared/protocol/view.ts";
import { type Card, resolveRules } from "../../shared/rules/index.ts";
import { Line } from "./line.ts";
import { chooseMove, codeOf, type LoadTable, type OpenTable, SEATS, type TableListener } from "./table.ts";

const RULES = resolveRules("standard");
export const TURN_SECONDS = 600;

/** Which of the URLs a seat connects to, as an index that wraps around. */
export type Placement = (table: number, seat: number) => number;

export const PLACEMENTS = {
  tables: (table) => table,
  seats: (table, seat) => table + seat,
} satisfies Record<string, Placement>;

/** Tables of four guests on bigtwo servers. `urls` are those of the WebSocket endpoints. */
export function bigtwoTables(urls: readonly string[], place: Placement = PLACEMENTS.tables): OpenTable {
  return (index, listener) =>
    new BigtwoTable((seat) => urls[place(index, seat) % urls.length], listener).open();
}

interface Player {
  line: Line;
  hand: Card[];
  toBeat: Card[] | null;
  next: Next | null;
}

export class BigtwoTable implements LoadTable {
  tableId = "";
  readonly #players: Player[];
  readonly #listener: TableListener;
  readonly #deals: number;
  /** Of the move that is on its way. */
  #sentTurn: number | null = null;
  #state: "seating" | "playing" | "over" = "seating";

  constructor(urlOf: (seat: number) => string, listener: TableListener, deals = 100) {
    this.#listener = listener;
    this.#deals = deals;
    this.#players = Array.from({ length: SEATS }, (_, seat) => ({
      line: new Line(urlOf(seat), {
        heard: (message) => this.#heard(seat, message),
        lost: (code) => this.#state === "playing" && this.#break(code),
      }),
      hand: [],
      toBeat: null,
      next: null,
    }));
  }

  get canMove(): boolean {
    const turn = this.#players[0].next?.turn;
    return this.#state === "playing" && this.#players.every(({ next }) => next && next.turn === turn);
  }

  async open(): Promise<this> {
    try {
      await this.#onEveryLine((line) => line.opened);
      await this.#onEveryLine((line) => line.ask({ type: "hello", name: "Load test" }));
      await this.#startMatch();
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  move(): void {
    const { next } = this.#players[0];
    if (!next) return;
    const { turn, seat, lead } = next;
    const { line, hand, toBeat } = this.#players[seat];
    const cards = chooseMove(RULES, hand, lead ? null : toBeat);
    this.#sentTurn = turn;
    line.send(cards.length > 0 ? { type: "play", turn, cards } : { type: "pass", turn });
  }

  /** Gives up the seats, so that the server does not keep the table for players who will never return. */
  async close(): Promise<void> {
    this.#state = "over";
    if (this.tableId) await this.#onEveryLine((line) => line.ask({ type: "leave" }).catch(() => {}));
    for (const { line } of this.#players) line.close();
  }

  async #startMatch(): Promise<void> {
    const [host, ...guests] = this.#players.map((player) => player.line);
    const created = await host.ask({
      type: "createTable",
      deals: this.#deals,
      turnSeconds: TURN_SECONDS,
      private: true,
    });
    this.tableId = String(created.tableId);
    // In turn, so that each gets the seat of its index.
    for (const guest of guests) await guest.ask({ type: "join", table: this.tableId });
    await host.ask({ type: "start" });
    // This reply comes behind the cards.
    await Promise.all(guests.map((guest) => guest.ask({ type: "ping" })));
    if (this.#state === "seating") this.#state = "playing";
  }

  async #playAgain(): Promise<void> {
    this.#state = "seating";
    try {
      await this.#onEveryLine((line) => line.ask({ type: "leave" }));
      await this.#startMatch();
    } catch (error) {
      if (this.#state === "seating") this.#break(codeOf(error));
    }
  }

  #heard(seat: number, message: ServerMessage): void {
    const player = this.#players[seat];
    switch (message.type) {
      case "played":
        if (message.seat === seat) player.hand = player.hand.filter((card) => !message.cards.includes(card));
        player.toBeat = message.cards;
        this.#advance(player, message.next);
        break;
      case "passed":
        this.#advance(player, message.next);
        break;
      case "dealt":
        player.hand = message.hand;
        this.#advance(player, message.next);
        break;
      case "snapshot":
        player.hand = message.view.hand;
        player.toBeat = message.view.toBeat;
        this.#advance(player, message.view.next);
        break;
      case "matchEnded":
        if (seat === 0 && this.#state === "playing") void this.#playAgain();
        break;
      case "error":
        this.#sentTurn = null;
        this.#listener.failed(message.code);
        break;
    }
  }

  #advance(player: Player, next: Next | null): void {
    player.next = next;
    if (this.#sentTurn === null || this.#players.some((each) => each.next?.turn === this.#sentTurn)) return;
    this.#sentTurn = null;
    this.#listener.delivered();
  }

  #break(code: string): void {
    this.#state = "over";
    this.#sentTurn = null;
    this.#listener.failed(code);
  }

  /** Waits for all, so that none is still busy when the first failure is thrown. */
  async #onEveryLine(work: (line: Line) => Promise<unknown>): Promise<void> {
    const outcomes = await Promise.allSettled(this.#players.map(({ line }) => work(line)));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }
}
