import { type DealRecord, MATCH_FORMAT, MATCH_VERSION, type MatchRecord } from "../../shared/match-record.ts";
import { commitmentTo } from "../../shared/shuffle.ts";
import type { Entry, Occupant } from "../table/entries.ts";

/** The record of a table's match, or null unless one started and has ended. */
export function matchRecordOf(entries: readonly Entry[]): MatchRecord | null {
  const [opened] = entries;
  const ended = entries.find((entry) => entry.type === "ended");
  const firstDeal = entries.findIndex((entry) => entry.type === "dealt");
  if (opened?.type !== "opened" || !ended || firstDeal < 0) return null;
  const players = playersAfter(entries.slice(0, firstDeal));
  const deals = finishedDeals(entries, opened.seed, players.length);
  return {
    format: MATCH_FORMAT,
    version: MATCH_VERSION,
    tableId: opened.tableId,
    endedAtMs: ended.atMs,
    rules: opened.settings.rules,
    players,
    deals,
    totals: players.map((_, seat) => deals.reduce((total, deal) => total + deal.scores[seat], 0)),
  };
}

/** Every seat is taken when a match starts, so its last occupant before then is the one who started. */
function playersAfter(entries: readonly Entry[]): MatchRecord["players"] {
  const seats: Occupant[] = [];
  for (const entry of entries) if (entry.type === "seated") seats[entry.seat] = entry.occupant;
  return seats.map(({ playerId, name, level }) => ({ playerId, name, bot: level !== null }));
}

function finishedDeals(entries: readonly Entry[], firstSeed: string, seats: number): DealRecord[] {
  const deals: DealRecord[] = [];
  let seed: string | null = firstSeed;
  let entropy: (string | null)[] = Array(seats).fill(null);
  let current: Omit<DealRecord, "winner" | "scores"> | null = null;
  for (const entry of entries) {
    if (entry.type === "entropy") {
      entropy[entry.seat] = entry.value;
    } else if (entry.type === "dealt" && seed !== null) {
      current = { hands: entry.hands, moves: [], shuffle: { commitment: commitmentTo(seed), seed, entropy } };
      seed = entry.nextSeed;
      entropy = Array(seats).fill(null);
    } else if (entry.type === "moved") {
      current?.moves.push({
        seat: entry.seat,
        cards: entry.cards,
        ...(entry.by === "clock" && { timedOut: true }),
      });
    } else if (entry.type === "dealEnded" && current) {
      deals.push({ ...current, winner: entry.winner, scores: entry.scores });
    }
  }
  return deals;
}
