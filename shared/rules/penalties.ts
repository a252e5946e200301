import { bitCount, highestBit, RANK_COUNT, ranksHeld, suitsOf, TWO } from "./bits.ts";
import type { Rules } from "./options.ts";

/** In place of a seat or a card. */
export const NONE = -1;

export const handSize = (seats: number): number => (seats === 4 ? 13 : 17);
export const twosIn = (hi: number): number => bitCount(suitsOf(0, hi, TWO));

/** The multiplier for a loser with this many cards left. */
export function factorOf(rules: Rules, seats: number, cardsLeft: number): number {
  for (let index = rules.multipliers.length - 1; index >= 0; index--) {
    const from = rules.multipliers[index][0];
    const threshold = seats === 4 ? from : from === 13 ? 17 : from + 2;
    if (cardsLeft >= threshold) return rules.multipliers[index][1];
  }
  return 1;
}

export function penaltyOf(rules: Rules, seats: number, cardsLeft: number, twos: number): number {
  return (cardsLeft * factorOf(rules, seats, cardsLeft)) << (rules.twosDouble ? twos : 0);
}

/** Turns each seat's penalty into its score, in place. `paysAll` is the careless seat, or `NONE`. */
export function settle(
  rules: Rules,
  seats: number,
  winner: number,
  paysAll: number,
  amounts: number[],
): void {
  let total = 0;
  for (let seat = 0; seat < seats; seat++) total += amounts[seat];
  for (let seat = 0; seat < seats; seat++) {
    const penalty = paysAll === NONE ? amounts[seat] : seat === paysAll ? total : 0;
    if (rules.settlement === "pairwise") amounts[seat] = total - seats * penalty;
    else amounts[seat] = seat === winner ? total : 0 - penalty;
  }
}

/** The seat that wins at once with these freshly dealt hands, or `NONE`. */
export function dragonSeat(
  rules: Rules,
  seats: number,
  lo: readonly number[],
  hi: readonly number[],
): number {
  if (!rules.dragon || seats !== 4) return NONE;
  let winner = NONE;
  for (let seat = 0; seat < seats; seat++) {
    const isDragon =
      bitCount(ranksHeld(lo[seat], hi[seat], 1)) === RANK_COUNT && !ranksHeld(lo[seat], hi[seat], 2);
    if (isDragon && (winner === NONE || highestBit(hi[seat]) > highestBit(hi[winner]))) winner = seat;
  }
  return winner;
}
