import { game } from "./game.ts";
import { site } from "./site.ts";

// Model-translated.
export const texts = { ...game, ...site };
