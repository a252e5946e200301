import assert from "node:assert/strict";

const CARD = /\b[2-9TJQKA][DCHS]\b/g;
const HEX_256 = /[0-9a-f]{64}/g;

/** Works on the text that was sent, so a secret is found in whatever field it hides. */
export function nothingSecretSent({ heard, facts, logs }) {
  const ownerOfToken = new Map(
    heard.filter((line) => line.heard.token).map((l) => [l.heard.token, l.playerId]),
  );
  for (const { text, view, seq, playerId, command } of heard) {
    const fact = view && facts.get(view.tableId)?.[seq];
    // An event that was never stored is for another checker.
    if (view && !fact) continue;
    const isOwn = (card) =>
      fact.hands.some((hand, seat) => fact.owners[seat]?.playerId === playerId && hand.includes(card));
    const isPublic = (card) => fact.over || fact.moves.some((move) => move.cards.includes(card));
    for (const card of text.match(CARD) ?? []) {
      const mayKnow = command?.cards?.includes(card) || (fact && (isPublic(card) || isOwn(card)));
      // A complaint about a malformed card gives examples.
      assert.ok(mayKnow || text.includes("bad_message"), `${card} leaked in: ${text}`);
    }
    for (const hex of text.match(HEX_256) ?? []) {
      assert.ok(!fact?.seeds.includes(hex), `a live seed leaked in: ${text}`);
      assert.equal(ownerOfToken.get(hex) ?? playerId, playerId, `someone else's token leaked in: ${text}`);
    }
  }
  for (const line of logs)
    assert.ok(!line.match(CARD) && !line.match(HEX_256), `a secret in the log: ${line}`);
}
