import type { MatchRecord } from "../shared/match-record.ts";
import type { Shuffle } from "../shared/shuffle.ts";
import { matchFaults } from "../shared/verify.ts";
import { RecordError, readMatchRecord } from "../shared/verify-format.ts";
import { readTextFile } from "./read-text.ts";
import { UsageError } from "./usage-error.ts";

const MAX_FILE_BYTES = 128 * 1024 * 1024;
const MAX_FAULTS_SHOWN = 20;

/** What a player noted during the match. Without these, a record can only be checked against itself. */
export interface Expected {
  commitment?: string[];
  entropy?: string[];
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function verifyFile(file: string, expected: Expected): { lines: string[]; exitCode: 0 | 1 | 3 } {
  const records = readRecords(file);
  const deals = records.flatMap(({ match }) => match.deals);
  const shuffles = deals.flatMap((deal) => deal.shuffle ?? []);
  const faults = [
    ...records.flatMap(({ line, match }) =>
      matchFaults(match).map((fault) => (line ? `Line ${line}: ${fault}` : fault)),
    ),
    ...missing(expected, shuffles),
  ];
  if (faults.length > 0) {
    return {
      lines: [...faults.slice(0, MAX_FAULTS_SHOWN), `FAILED: ${counted(faults.length, "fault")}.`],
      exitCode: 1,
    };
  }
  const moves = deals.reduce((sum, deal) => sum + deal.moves.length, 0);
  const checked = `${counted(deals.length, "deal")}, ${counted(moves, "move")}`;
  if (shuffles.length === 0 || shuffles.length < deals.length) {
    return {
      lines: [`Moves and scores are right (${checked}), but there is no shuffle to check.`],
      exitCode: 3,
    };
  }
  const details = records.length === 1 ? shuffles.map(describeShuffle) : [];
  return {
    lines: [...details, `Verified: every shuffle, move and score is right (${checked}).`],
    exitCode: 0,
  };
}

function missing({ commitment = [], entropy = [] }: Expected, shuffles: Shuffle[]): string[] {
  const unseen = commitment.filter((hex) => !shuffles.some((shuffle) => shuffle.commitment === hex));
  const unused = entropy.filter((hex) => !shuffles.some((shuffle) => shuffle.entropy.includes(hex)));
  return [
    ...unseen.map((hex) => `No deal has the commitment ${hex}`),
    ...unused.map((hex) => `No deal used the entropy ${hex}`),
  ];
}

function describeShuffle({ commitment, entropy }: Shuffle, index: number): string {
  const seats = entropy.flatMap((value, seat) => (value ? [seat] : []));
  const sources = seats.length === 0 ? "no seat" : `seat${seats.length > 1 ? "s" : ""} ${seats.join(", ")}`;
  return `Deal ${index + 1}: commitment ${commitment}, entropy from ${sources}`;
}

/** `line` is null where the whole file is one record. */
function readRecords(file: string): { line: number | null; match: MatchRecord }[] {
  const text = readTextFile(file, MAX_FILE_BYTES);
  const lines = text
    .split("\n")
    .map((json, index) => ({ line: index + 1, json: json.trim() }))
    .filter(({ json }) => json !== "");
  if (lines.length === 0) throw new UsageError(`${file} is empty`);
  const isOnePerLine = lines.length > 1 && /^\{.*\}$/s.test(lines[0].json);
  return (isOnePerLine ? lines : [{ line: null, json: text.trim() }]).map(({ line, json }) => {
    const place = line ? `Line ${line} of ${file}` : file;
    try {
      return { line, match: readMatchRecord(JSON.parse(json)) };
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof RecordError)) throw error;
      const kind = error instanceof SyntaxError ? "JSON" : "a match record that can be checked";
      // The message can quote the file, whose control characters must not reach a terminal.
      throw new UsageError(`${place} is not ${kind}: ${error.message.replace(/\p{Cc}/gu, " ")}`);
    }
  });
}
