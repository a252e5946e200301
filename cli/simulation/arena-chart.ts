import { html } from "hono/html";
import type { ArenaBot } from "../../bots/sim/round-robin.ts";
import { withError } from "./format.ts";

const WIDTH = 860;
const PLOT_LEFT = 220;
const PLOT_RIGHT = 720;
const ROW_HEIGHT = 40;
const AXIS_HEIGHT = 28;
const MAX_LABEL_LENGTH = 26;

/** An SVG with one bar per bot, and a whisker of two standard errors each way. */
export function arenaChart(bots: readonly ArenaBot[]) {
  const reach = (bot: ArenaBot) => 2 * (bot.standardError ?? 0);
  const ticks = ticksAround(bots.flatMap((bot) => [bot.meanScore - reach(bot), bot.meanScore + reach(bot)]));
  const span = ticks[ticks.length - 1] - ticks[0];
  const x = (score: number) => Math.round(PLOT_LEFT + ((score - ticks[0]) / span) * (PLOT_RIGHT - PLOT_LEFT));
  const bottom = bots.length * ROW_HEIGHT;
  const grid = ticks.map(
    (tick) => html`<path d="M${x(tick)} 0V${bottom}" stroke="${tick === 0 ? "currentColor" : "var(--line)"}"/>
<text x="${x(tick)}" y="${bottom + 20}" text-anchor="middle">${tick}</text>`,
  );
  const bars = bots.map((bot, row) => {
    const { meanScore, name } = bot;
    const [low, high] = [x(meanScore - reach(bot)), x(meanScore + reach(bot))];
    return html`<g transform="translate(0 ${(row + 0.5) * ROW_HEIGHT})"><title>${name}</title>
<text y="5">${shortened(name)}</text>
<path d="M${x(0)} 0H${x(meanScore)}" stroke-width="22" stroke="var(--${meanScore < 0 ? "loss" : "gain"})"/>
<path d="M${low} -6v12M${low} 0H${high}M${high} -6v12" stroke="currentColor" stroke-width="1.5"/>
<text x="${WIDTH}" y="5" text-anchor="end">${withError(bot)}</text></g>`;
  });
  const summary = bots.map((bot) => `${bot.name} ${withError(bot)}`).join("; ");
  return html`<svg viewBox="0 0 ${WIDTH} ${bottom + AXIS_HEIGHT}" role="img" aria-label="${summary}">${grid}${bars}</svg>`;
}

/** Round numbers that take in zero and all the values. */
function ticksAround(values: number[]): number[] {
  const [low, high] = [Math.min(-0.01, ...values), Math.max(0.01, ...values)];
  const rough = (high - low) / 8;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.ceil(high / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

/** Keeps the end, where a path or a command differs from the next. */
function shortened(name: string): string {
  const characters = [...name];
  return characters.length > MAX_LABEL_LENGTH ? `…${characters.slice(1 - MAX_LABEL_LENGTH).join("")}` : name;
}
