import { bytesToHex } from "@noble/hashes/utils.js";
import type { DealResult, View } from "../shared/protocol/view.ts";
import { handsDealt, shuffleFault } from "../shared/shuffle.ts";
import type { Contribution, Memory } from "./memory.ts";
import type { Request, Verdict } from "./types.ts";

/** The command that adds this player's entropy to the coming deal. A new commitment gets a new value. */
export function entropyFor(memory: Memory, { tableId, deal }: View, commitment: string): Request {
  let mine = contributionTo(memory, tableId, deal + 1);
  if (mine?.commitment !== commitment) {
    mine = {
      tableId,
      deal: deal + 1,
      commitment,
      value: bytesToHex(crypto.getRandomValues(new Uint8Array(32))),
    };
    const current = contributionTo(memory, tableId, deal);
    memory.remember({ contributions: current ? [current, mine] : [mine] });
  }
  return { type: "entropy", commitment, value: mine.value };
}

export function verdictOn(memory: Memory, view: View, { shuffle, hands }: DealResult): Verdict {
  const { tableId, deal, seat } = view;
  const verdict = (status: Verdict["status"], reason: string | null) => ({ tableId, deal, status, reason });
  const mine = contributionTo(memory, tableId, deal);
  const fault = shuffleFault(view.rules, shuffle, handsDealt(hands, view.history));
  if (fault) return verdict("failed", fault);
  if (mine && mine.commitment !== shuffle.commitment) return verdict("failed", "the commitment changed");
  if (seat !== null && String(hands[seat].toSorted()) !== String(view.hand.toSorted())) {
    return verdict("failed", "your hand was not the one revealed");
  }
  const wentIn = mine && shuffle.entropy.includes(mine.value);
  return wentIn ? verdict("verified", null) : verdict("unverified", "your entropy did not go in");
}

function contributionTo(memory: Memory, tableId: string, deal: number): Contribution | undefined {
  return memory.remembered.contributions?.find((each) => each.tableId === tableId && each.deal === deal);
}
