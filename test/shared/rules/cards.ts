import type { Card } from "../../../shared/rules/index.ts";

/** "3D 4C" as a list; "" is a pass. */
export const cards = (text: string) => (text ? text.split(" ") : []) as Card[];

/** Moves in a form that ignores the order of the cards and of the moves, but shows repeats. */
export const asSet = (moves: readonly (readonly string[])[]) =>
  moves.map((move) => move.toSorted().join(" ")).sort();
