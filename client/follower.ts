import type { OkReply, ServerEvent } from "../shared/protocol/messages.ts";
import { reduce } from "../shared/protocol/reducer.ts";
import type { DealResult, View } from "../shared/protocol/view.ts";
import type { Connection, Observer } from "./connection.ts";
import type { Context } from "./context.ts";
import { contributionTo, entropyFor } from "./entropy.ts";
import { ClientError } from "./errors.ts";
import type { Finding } from "./shuffle-check.ts";
import type { Player, Request, Verdict } from "./types.ts";

const OWN_EVENTS = /^(message|view|turn|verdict|connecting|connected|disconnected|reconnectScheduled)$/;

/** Follows what the server says: who the player is, what they see, and what a new connection must ask again. */
export class Follower implements Observer {
  player: Player | null = null;
  view: View | null = null;
  verdict: Verdict | null = null;
  /** The commands whose effect ends with their connection, by type. */
  readonly standing = new Map<string, Request>();
  /** The turn that `turn` was last emitted for. */
  announcedTurn = "";
  readonly #context: Context;
  /** Null from a gap until the next snapshot. */
  #seq: number | null = null;

  constructor(context: Context) {
    this.#context = context;
  }

  accepted(request: Request, reply: OkReply): void {
    const { type } = request;
    const { playerId, name, token, tableId } = reply as OkReply & Player & { tableId: string };
    if (type === "hello") this.player = { playerId, name, token };
    if (type === "rename" && this.player) this.player = { ...this.player, name };
    if (type === "watch") this.standing.set(type, { type, table: tableId });
    if (type === "listTables" || type === "quickMatch") this.standing.set(type, request);
    if (type === "stopListing") this.standing.delete("listTables");
    if (type === "stopQuickMatch") this.standing.delete("quickMatch");
    if (type === "leave") this.standing.delete("watch");
  }

  event(event: ServerEvent, connection: Connection): void {
    if (event.type === "snapshot") this.#seq = event.seq;
    else if ("seq" in event && !this.#isNext(event.seq, connection)) return;
    const { emitter, memory } = this.#context;
    const before = this.view;
    const view = reduce(before, event);
    this.view = view;

    if (event.type === "searching" && !event.search) this.standing.delete("quickMatch");
    if (event.type === "left" && !view) this.standing.delete("watch");
    if ((event.type === "snapshot" || event.type === "dealt") && view && view.seat !== null) {
      this.standing.delete("watch");
      if (view.phase !== "ended") this.standing.delete("quickMatch");
      // Too late is no fault: the verdict will say that it did not go in.
      if (view.commitment) connection.request(entropyFor(memory, view, view.commitment)).catch(() => {});
    }
    if (dealOf(view) !== dealOf(before)) {
      this.verdict = null;
      if (view?.result) this.#judge(view, view.result);
    }

    if (view !== before) emitter.emit("view", view);
    // A newer server may have an event with the name of one of the client's own.
    if (!OWN_EVENTS.test(event.type)) emitter.emit(event.type, event);
    emitter.emit("message", event);
    if (view?.next && view.next.seat === view.seat) {
      const turn = `${view.tableId} ${view.next.turn}`;
      if (turn === this.announcedTurn) return;
      this.announcedTurn = turn;
      emitter.emit("turn", view);
    }
  }

  /** The table went away while the client was not there to be told. */
  loseTable(connection: Connection): void {
    if (this.view) this.event({ type: "left", tableId: this.view.tableId, reason: "closed" }, connection);
  }

  async #judge(view: View, result: DealResult): Promise<void> {
    const { tableId, deal } = view;
    const mine = contributionTo(this.#context.memory, tableId, deal);
    const finding = await import("./shuffle-check.ts")
      .then(({ checkShuffle }) => checkShuffle(view, result, mine))
      .catch((cause): Finding => ({ status: "unverified", reason: `the check could not run: ${cause}` }));
    const verdict = { tableId, deal, ...finding };
    if (dealOf(this.view) === dealOf(view)) this.verdict = verdict;
    this.#context.emitter.emit("verdict", verdict);
  }

  #isNext(seq: number, connection: Connection): boolean {
    if (this.#seq === null || seq <= this.#seq) return false;
    if (seq === ++this.#seq) return true;
    this.#seq = null;
    this.#context.counters.gaps++;
    connection.request({ type: "sync" }).catch((cause) => {
      connection.close(new ClientError("connection_lost", "No snapshot after a gap", { cause }));
    });
    return false;
  }
}

/** Names the finished deal that a view shows, if it shows one. */
function dealOf(view: View | null): string {
  return view?.result ? `${view.tableId} ${view.deal}` : "";
}
