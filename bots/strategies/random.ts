import type { Bot } from "../bot.ts";

/** Every legal move is as likely as any other, a pass included. */
export const random: Bot = (_state, moves, dice) => dice.below(moves.length);
