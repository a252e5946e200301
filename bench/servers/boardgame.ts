// Big Two on boardgame.io. Its state must be plain data, so this uses the rules' functions, not `Deal`.
import { createRequire } from "node:module";
import type { Game, Move } from "boardgame.io";
import { beats, type Card, describePlay, scoreDeal } from "../../shared/rules/index.ts";
import { newDeal, RULES } from "../dealing.ts";

// The package's entry points are folders, which only `require` resolves.
const require = createRequire(import.meta.url);
const { Server, Origins } = require("boardgame.io/server");
const { INVALID_MOVE } = require("boardgame.io/core");

export interface BigTwo {
  hands: Card[][];
  counts: number[];
  totals: number[];
  toBeat: Card[] | null;
  lastPlayer: number | null;
  toMove: number;
}

function dealt(totals: number[]): BigTwo {
  const deal = newDeal();
  const hands = totals.map((_, seat) => deal.hand(seat));
  return { hands, counts: [13, 13, 13, 13], totals, toBeat: null, lastPlayer: null, toMove: deal.seat };
}

function isLegal({ toBeat, lastPlayer }: BigTwo, hand: Card[], cards: Card[]): boolean {
  if (!Array.isArray(cards) || !cards.every((card) => hand.includes(card))) return false;
  if (cards.length === 0) return toBeat !== null;
  if (lastPlayer === null && !cards.includes("3D")) return false;
  return toBeat ? beats(RULES, cards, toBeat) : describePlay(RULES, cards) !== null;
}

const move: Move<BigTwo> = ({ G, playerID }, cards: Card[]) => {
  const seat = Number(playerID);
  if (!isLegal(G, G.hands[seat], cards)) return INVALID_MOVE;
  if (cards.length > 0) {
    G.hands[seat] = G.hands[seat].filter((card) => !cards.includes(card));
    G.counts[seat] -= cards.length;
    G.toBeat = cards;
    G.lastPlayer = seat;
  }
  G.toMove = (seat + 1) % 4;
  if (G.toMove === G.lastPlayer) G.toBeat = null;
  if (G.counts[seat] > 0) return;
  Object.assign(G, dealt(scoreDeal(RULES, G.hands).map((score, seat) => G.totals[seat] + score)));
};

const game: Game<BigTwo> = {
  name: "bigtwo",
  setup: () => dealt([0, 0, 0, 0]),
  moves: { move: { move, client: false } },
  turn: { minMoves: 1, maxMoves: 1, order: { first: ({ G }) => G.toMove, next: ({ G }) => G.toMove } },
  playerView: ({ G, playerID }) => ({
    ...G,
    hands: G.hands.map((hand, seat) => (String(seat) === playerID ? hand : [])),
  }),
  disableUndo: true,
};

const server = Server({ games: [game], origins: [Origins.LOCALHOST] });
const { appServer } = await server.run({ port: { host: "127.0.0.1", port: 0 } });
console.log(`http://127.0.0.1:${appServer.address().port}`);
