import assert from "node:assert/strict";

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export function cardsConserved({ heard, facts }) {
  for (const { heard: event, view } of heard) {
    if (event.type !== "dealEnded") continue;
    const all = [...event.hands.flat(), ...view.history.flatMap((move) => move.cards)];
    const dealt = facts.get(view.tableId)[event.seq].hands.flat();
    assert.equal(new Set(all).size, view.seats.length === 2 ? 34 : 52, "a card is missing or doubled");
    assert.deepEqual(all.toSorted(), dealt.toSorted(), "the cards played and left are not those dealt");
  }
}

export function scoresSumToZero({ heard, tables }) {
  const said = heard.map((line) => line.heard);
  for (const { scores = [], totals = [] } of [...said, ...tables.flatMap((table) => table.entries)]) {
    assert.ok(
      sum(scores) === 0 && sum(totals) === 0,
      `scores ${scores} or totals ${totals} do not sum to zero`,
    );
  }
}
