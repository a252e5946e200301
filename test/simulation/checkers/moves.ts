import assert from "node:assert/strict";

const ENTRY_TYPES = {
  seatChanged: ["seated", "vacated", "standIn"],
  dealt: ["dealt"],
  played: ["moved"],
  passed: ["moved"],
  dealEnded: ["dealEnded"],
  matchEnded: ["ended"],
};

const moveKey = (playerId, turn, cards = []) => `${playerId} turn ${turn} [${cards.toSorted()}]`;
const isMove = (command) => command?.type === "play" || command?.type === "pass";

/** Each `ok` stands for a stored move on the turn that it named, and no person's move is stored unasked. */
export function eachMoveOnce({ transcripts, heard, facts }) {
  const stored = new Set();
  for (const { entry, owners, turn } of [...facts.values()].flat()) {
    if (entry.type !== "moved" || entry.by || owners[entry.seat].level !== null) continue;
    stored.add(moveKey(owners[entry.seat].playerId, turn, entry.cards));
  }
  const sent = new Set(
    transcripts.flatMap(({ playerId, lines }) =>
      lines.filter(({ sent }) => isMove(sent)).map(({ sent }) => moveKey(playerId, sent.turn, sent.cards)),
    ),
  );
  for (const key of stored) assert.ok(sent.has(key), `stored but never sent: ${key}`);
  for (const { heard: reply, command, playerId } of heard) {
    if (reply.type !== "ok" || !isMove(command)) continue;
    const key = moveKey(playerId, command.turn, command.cards);
    assert.ok(stored.has(key), `accepted but not stored: ${key}`);
  }
}

export function nothingSeenIsLost({ heard, facts }) {
  for (const { heard: message, view, text } of heard) {
    assert.notEqual(message.code, "bad_token", "a token that was given out is unknown");
    if (message.seq === undefined) continue;
    const fact = facts.get(view.tableId)?.[message.seq];
    assert.ok(fact, `seen but not stored: ${text}`);
    const { entry, moves, hands, owners } = fact;
    if (message.type !== "snapshot")
      assert.ok(ENTRY_TYPES[message.type].includes(entry.type), `changed: ${text}`);
    if (message.type === "dealEnded") assert.deepEqual(message.scores, entry.scores);
    if (entry.type === "moved" && message.type !== "snapshot") {
      assert.equal(
        `${message.seat} ${message.cards ?? []}`,
        `${entry.seat} ${entry.cards}`,
        `changed: ${text}`,
      );
      continue;
    }
    const played = moves.flatMap((move) => move.cards);
    const hand = (hands[view.seat] ?? []).filter((card) => !played.includes(card));
    const seen = [view.history, view.hand.toSorted(), view.seats.map((seat) => seat?.playerId)];
    const kept = [moves, hand.toSorted(), view.seats.map((_, seat) => owners[seat]?.playerId)];
    assert.equal(JSON.stringify(seen), JSON.stringify(kept), `the view differs from the journal at: ${text}`);
  }
}
