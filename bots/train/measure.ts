import { compileRules } from "../../shared/rules/compile.ts";
import { PlayList } from "../../shared/rules/generate.ts";
import { MoveLog } from "../../shared/rules/move-list.ts";
import { NONE } from "../../shared/rules/penalties.ts";
import { DealState } from "../../shared/rules/state.ts";
import type { Bot } from "../bot.ts";
import { Dice } from "./dice.ts";
import type { Game } from "./rule-mix.ts";

/** Training never uses this stream of a seed. */
const MEASURING_STREAM = -2;

/** The mean score of `player` against copies of `opponent`, playing each shuffle from every seat. */
export function measure(player: Bot, opponent: Bot, { rules, seats }: Game, shuffles: number) {
  const state = new DealState(compileRules(rules), seats, new MoveLog());
  const dice = new Dice(0, MEASURING_STREAM);
  const deck = new Uint8Array(52);
  const moves = new PlayList();
  const scores = [0, 0, 0, 0];
  let sum = 0;
  let squares = 0;
  for (let shuffle = 0; shuffle < shuffles; shuffle++) {
    dice.shuffle(deck);
    let mean = 0;
    for (let seat = 0; seat < seats; seat++) {
      state.deal(deck);
      state.start(NONE);
      while (state.winner === NONE) {
        state.listMoves(moves);
        const choice = (state.seat === seat ? player : opponent)(state, moves, dice);
        state.apply(moves.key[choice], moves.lo[choice], moves.hi[choice]);
      }
      state.score(scores);
      mean += scores[seat] / seats;
    }
    sum += mean;
    squares += mean ** 2;
  }
  const meanScore = sum / shuffles;
  return { meanScore, standardError: Math.sqrt((squares / shuffles - meanScore ** 2) / (shuffles - 1)) };
}
