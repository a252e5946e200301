/** Keeps the number of a shuffle within the 32 bits that seed it. */
export const MAX_DEALS = 1_000_000_000;
export const DEFAULT_SEED = 1;
