import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { positionOf, reduce } from "../../shared/protocol/reducer.ts";
import { legalMoves } from "../../shared/rules/index.ts";
import { matchFaults } from "../../shared/verify.ts";

const movesOf = (moves) => moves.map(({ seat, cards }) => `${seat}:${cards.toSorted()}`);

/** A player on a real socket who remembers all that any server ever showed them, and holds the next to it. */
export class Witness {
  view = null;
  seq = 0;
  /** Every view that a later one must not contradict: the last of each deal, and the last before each crash. */
  testimony = [];
  /** By turn: the deal and the cards. A move is chosen once, however often it must be sent. */
  movesMade = new Map();
  refusals = [];
  isPlaying = false;
  /** Called with each message received and each command sent. */
  onTraffic = () => {};
  #socket = null;
  #waiting = new Map();
  #lastId = 0;
  #sentTurn = null;

  constructor() {
    onTestFinished(() => this.#socket?.terminate());
  }

  /** Says hello, with the token if there is one. */
  async connect(url) {
    this.#socket = new WebSocket(`${url}/ws`).on("error", () => {});
    this.#socket.on("message", (data) => this.#receive(JSON.parse(data)));
    this.closed = new Promise((resolve) => this.#socket.on("close", resolve));
    await once(this.#socket, "open");
    const welcome = await this.ask("hello", { token: this.token });
    expect(welcome).toMatchObject({ type: "ok", playerId: this.playerId ?? expect.any(String) });
    Object.assign(this, { token: welcome.token, playerId: welcome.playerId });
    return welcome;
  }

  /** Comes back after a crash, checks that nothing is lost, and sends the last move again. */
  async reconnect(url) {
    await this.closed;
    const { view: before, seq } = this;
    this.testimony.push(before);
    this.isPlaying = false;
    expect((await this.connect(url)).tableId).toBe(before.tableId);
    await this.ask("sync");
    const { view } = this;
    expect(this.seq).toBeGreaterThanOrEqual(seq);
    expect(view).toMatchObject({ code: before.code, seat: before.seat, rules: before.rules });
    expect(view.seats.map((seat) => seat.playerId)).toEqual(before.seats.map((seat) => seat.playerId));
    if (view.deal === before.deal) {
      expect(view.history.slice(0, before.history.length)).toEqual(before.history);
      const since = view.history.slice(before.history.length).flatMap((move) => move.cards);
      expect(view.hand).toEqual(before.hand.filter((card) => !since.includes(card)));
      expect(view.commitment).toBe(before.commitment);
    }
    if (this.#sentTurn !== null) expect(await this.#sendMove(this.#sentTurn)).toMatchObject({ type: "ok" });
  }

  ask(type, fields = {}) {
    const command = { type, id: ++this.#lastId, ...fields };
    this.#socket.send(JSON.stringify(command));
    this.onTraffic(command);
    return new Promise((resolve) => this.#waiting.set(command.id, resolve));
  }

  /** From now on, answers each turn at once. */
  play() {
    this.isPlaying = true;
    const { view } = this;
    if (!view?.next || view.next.seat !== view.seat || view.next.turn === this.#sentTurn) return;
    const longest = legalMoves(positionOf(view)).reduce((best, move) =>
      move.length > best.length ? move : best,
    );
    this.movesMade.set(view.next.turn, { seat: view.seat, cards: longest });
    this.#sendMove(view.next.turn).then((reply) => reply.type === "error" && this.refusals.push(reply.code));
  }

  /** Sends a move that was refused again. */
  retry() {
    this.#sentTurn = null;
    this.play();
  }

  /** The finished match must agree with all that this player saw, and hold each of their moves once. */
  checkAgainst(record) {
    const { seat } = this.view;
    expect(matchFaults(record)).toEqual([]);
    expect(this.view.seats.map((taken) => taken.total)).toEqual(record.totals);
    const own = record.deals.flatMap((deal) => deal.moves).filter((move) => move.seat === seat);
    expect(movesOf(own)).toEqual(movesOf([...this.movesMade.values()]));
    for (const { deal, history, hand, result, commitment } of this.testimony) {
      if (commitment) expect(record.deals[deal].shuffle.commitment).toBe(commitment);
      if (deal === 0) continue;
      const { moves, hands, scores } = record.deals[deal - 1];
      expect(movesOf(moves.slice(0, history.length))).toEqual(movesOf(history));
      expect(hands[seat]).toEqual(expect.arrayContaining(hand));
      if (result) expect(scores).toEqual(result.scores);
    }
  }

  #sendMove(turn) {
    const { cards } = this.movesMade.get(turn);
    this.#sentTurn = turn;
    return cards.length > 0 ? this.ask("play", { turn, cards }) : this.ask("pass", { turn });
  }

  #receive(message) {
    this.view = reduce(this.view, message);
    this.seq = message.seq ?? this.seq;
    if (message.type === "dealEnded") this.testimony.push(this.view);
    this.#waiting.get(message.id)?.(message);
    this.onTraffic(message);
    if (this.isPlaying) this.play();
  }
}

export async function witnesses(url, count) {
  const people = Array.from({ length: count }, () => new Witness());
  await Promise.all(people.map((person) => person.connect(url)));
  return people;
}

/** Seats the people and starts; bots take the other seats. */
export async function startTable([host, ...guests], settings) {
  const { code } = await host.ask("createTable", { turnSeconds: 600, botLevel: "greedy", ...settings });
  for (const guest of guests) await guest.ask("join", { table: code });
  await host.ask("start");
  await expect.poll(() => [host, ...guests].every((person) => person.view?.deal > 0)).toBe(true);
}

export async function playOut(server, people) {
  for (const person of people) person.play();
  await expect
    .poll(() => people.every(({ view }) => view.phase === "ended"), { timeout: 300_000 })
    .toBe(true);
  for (const person of people) person.checkAgainst(await server.json(`/api/matches/${person.view.tableId}`));
}
