/** An event of bigtwo's shape for a move, made with no look at any rule. */
export function eventAfter(move: string, seat: number): string {
  const { turn, cards } = JSON.parse(move);
  const next = { seat: (seat + 1) % 4, turn: turn + 1, lead: false, ms: 600_000 };
  return JSON.stringify({ type: cards ? "played" : "passed", seq: turn, seat, cards, next });
}
