import fc from "fast-check";
import { expect, it } from "vitest";
import { packMove, unpackMove } from "../../../server/table/game/history.ts";
import { DECK } from "../../../shared/rules/cards.ts";

it("unpacks any move as it was packed, with its cards in order", () => {
  const moves = fc.record({ seat: fc.nat(3), cards: fc.shuffledSubarray([...DECK], { maxLength: 5 }) });
  const examples = [[{ seat: 3, cards: DECK.slice(-5) }]];
  fc.assert(
    fc.property(moves, ({ seat, cards }) => {
      expect(unpackMove(packMove(seat, cards))).toEqual({ seat, cards });
    }),
    { seed: 1, examples },
  );
});
