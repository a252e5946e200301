import { game } from "./game.ts";
import { site } from "./site.ts";

export type GameTexts = typeof game;
export type SiteTexts = typeof site;
export type Texts = GameTexts & SiteTexts;

export const texts: Texts = { ...game, ...site };
