import type { View } from "../shared/protocol/view.ts";
import type { Contribution, Memory } from "./memory.ts";
import type { Request } from "./types.ts";

/** The command that adds this player's entropy to the coming deal. A new commitment gets a new value. */
export function entropyFor(memory: Memory, { tableId, deal }: View, commitment: string): Request {
  let mine = contributionTo(memory, tableId, deal + 1);
  if (mine?.commitment !== commitment) {
    const bytes = crypto.getRandomValues(new Uint8Array(32));
    const value = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    mine = { tableId, deal: deal + 1, commitment, value };
    const current = contributionTo(memory, tableId, deal);
    memory.remember({ contributions: current ? [current, mine] : [mine] });
  }
  return { type: "entropy", commitment, value: mine.value };
}

export function contributionTo(memory: Memory, tableId: string, deal: number): Contribution | undefined {
  return memory.remembered.contributions?.find((each) => each.tableId === tableId && each.deal === deal);
}
