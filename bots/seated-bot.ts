import type { Channel, Connect, Receiver } from "../shared/channel.ts";
import type { Clock, Timer } from "../shared/clock.ts";
import type { ErrorReply, ServerMessage } from "../shared/protocol/messages.ts";
import { positionOf, reduce } from "../shared/protocol/reducer.ts";
import type { View } from "../shared/protocol/view.ts";
import type { Card, Move, Position } from "../shared/rules/index.ts";
import { packMove, unpackMove } from "./packed-move.ts";

const NO_TURN = -1;
const NO_MOVES: Move[] = [];
const RETRY_MS = 1000;

/** What all seated bots of one level share, so that each of them is only a few fields. */
export interface Habits {
  clock: Clock;
  /** How long to wait before the next move; 0 for no timer. */
  pauseMs(turnSeconds: number): number;
  /** Hands over the means to choose moves, which may have to be loaded first. */
  whenReady(run: (choose: (position: Position) => Card[]) => void): void;
  onError(error: unknown): void;
}

/** Plays one seat over a channel. It knows only what the channel tells it, as a person would. */
export class SeatedBot implements Receiver {
  private readonly channel: Channel;
  /** Without its history, which is in `moves`: that halves the memory of a bot, and a server may have 200,000. */
  private view: View | null = null;
  private moves: number[] = [];
  private readonly unread: ServerMessage[] = [];
  private timer: Timer | null = null;
  /** The turn that it is pausing on, or has answered. */
  private turn = NO_TURN;
  private isClosed = false;

  constructor(
    private readonly habits: Habits,
    connect: Connect,
  ) {
    this.channel = connect(this);
  }

  receive(message: ServerMessage): void {
    if (this.isClosed || message.type === "ok") return;
    if (message.type === "error") {
      this.refused(message);
      return;
    }
    if (this.canWait(message)) {
      this.dropPendingMove();
      this.unread.push(message);
      return;
    }
    for (const earlier of this.unread.splice(0)) this.takeIn(earlier);
    this.takeIn(message);
    const { view } = this;
    const turn = view?.next && view.next.seat === view.seat && !view.paused ? view.next.turn : NO_TURN;
    if (turn === this.turn) return;
    this.dropPendingMove();
    this.turn = turn;
    if (turn !== NO_TURN && view) this.moveAfter(this.habits.pauseMs(view.turnSeconds));
  }

  closed(): void {
    this.isClosed = true;
    this.dropPendingMove();
    this.view = null;
  }

  /**
   * A move that gives someone else the turn is read later. A view per move and bot would live just long
   * enough for the garbage collector to copy it, which was the top cost of a server full of bots.
   */
  private canWait(message: ServerMessage): boolean {
    if (this.view === null || (message.type !== "played" && message.type !== "passed")) return false;
    return message.next !== null && message.next.seat !== this.view.seat;
  }

  private takeIn(message: ServerMessage): void {
    const view = reduce(this.view, message);
    if (message.type === "snapshot" || message.type === "dealt") this.moves = [];
    for (const move of view?.history ?? NO_MOVES) this.moves.push(packMove(move));
    this.view = view?.history.length ? { ...view, history: NO_MOVES } : view;
  }

  private dropPendingMove(): void {
    this.timer?.cancel();
    this.timer = null;
    this.turn = NO_TURN;
  }

  private moveAfter(delayMs: number): void {
    if (delayMs === 0) this.move();
    else this.timer = this.habits.clock.after(delayMs, () => this.move());
  }

  private move(): void {
    const { turn } = this;
    this.timer = null;
    this.habits.whenReady((choose) => {
      const position = this.turn === turn && this.view ? positionOf(this.view) : null;
      if (!position) return;
      try {
        const cards = choose({ ...position, history: this.moves.map(unpackMove) });
        this.channel.send(
          cards.length ? { type: "play", id: turn, turn, cards } : { type: "pass", id: turn, turn },
        );
      } catch (error) {
        // The table's turn clock moves for this seat.
        this.habits.onError(error);
      }
    });
  }

  private refused({ id, code, message }: ErrorReply): void {
    // A move that crossed with the end of its turn is no fault.
    if (id !== this.turn || this.timer || code === "stale_turn") return;
    if (code === "unavailable" || code === "rate_limited") this.moveAfter(RETRY_MS);
    else this.habits.onError(new Error(`A bot's move was refused (${code}): ${message}`));
  }
}
