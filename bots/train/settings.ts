import type { Game } from "./rule-mix.ts";

export { WIDTHS } from "../expert/weights.ts";

export const METHODS = ["ppo", "monte-carlo"] as const;

/** Everything that decides which weights a run ends with. */
export interface Settings {
  readonly method: (typeof METHODS)[number];
  /** Null for the mix of rules and seats in rule-mix.ts. */
  readonly game: Game | null;
  readonly width: number;
  readonly seed: number;
  readonly batchDeals: number;
  /** The learning rate falls from the first to the second over the budget. */
  readonly rate: number;
  readonly finalRate: number;
  /** PPO's reward for keeping several moves in play. */
  readonly entropy: number;
  /** How far PPO trusts what happened later in the deal, rather than its critic, at each decision. */
  readonly lambda: number;
  readonly budget: { readonly deals: number } | { readonly seconds: number };
}
