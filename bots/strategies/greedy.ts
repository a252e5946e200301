import { PASS } from "../../shared/rules/kinds.ts";
import type { Bot } from "../bot.ts";

/** Makes its lowest play by size, kind and strength, and passes only when it has none. */
export const greedy: Bot = (_state, moves) => {
  let lowest = 0;
  for (let index = 1; index < moves.length; index++) {
    if (moves.key[index] === PASS) continue;
    if (moves.key[lowest] === PASS || moves.compare(index, lowest) < 0) lowest = index;
  }
  return lowest;
};
