import type { Bot } from "../bot.ts";
import { Dealer } from "../sim/dealer.ts";
import { playDirectly } from "../sim/direct.ts";
import { type Score, Tally } from "../sim/tally.ts";
import type { Game } from "./rule-mix.ts";

const SEED = 1;

/** How `bot` does against copies of `opponent`, on deals of the simulator that training never meets. */
export async function measure(
  bot: Bot,
  opponent: Bot,
  { rules, seats }: Game,
  shuffles: number,
): Promise<Score> {
  const players = Array.from({ length: seats }, (_, place) => (place === 0 ? bot : opponent));
  const lineup = { players, names: players.map((_, place) => (place === 0 ? "trained" : "opponent")) };
  const tally = new Tally();
  tally.add(
    [await playDirectly(new Dealer(rules, seats, SEED), lineup, { firstDeal: 0, deals: shuffles * seats })],
    0,
    seats,
  );
  return tally.score();
}
