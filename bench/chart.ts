import { number, type Spread } from "./figures.ts";

export interface Panel {
  title: string;
  bars: { label: string; spread: Spread; isOurs: boolean }[];
}

const WIDTH = 720;
const BARS_FROM_X = 170;
const LONGEST_BAR = 480;
const ROW_HEIGHT = 28;

const text = (x: number, y: number, words: string, attributes = ""): string =>
  `<text x="${x}" y="${y}" ${attributes}>${words.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;

/** Bars from zero to each median, with a line from the lowest round to the highest. */
export function chartOf(panels: readonly Panel[], caption: string): string {
  const parts: string[] = [];
  let y = 0;
  for (const { title, bars } of panels) {
    y += 36;
    parts.push(text(16, y, title, 'font-size="16" font-weight="600"'));
    const scale = LONGEST_BAR / Math.max(...bars.map(({ spread }) => spread.max));
    const xOf = (value: number): number => BARS_FROM_X + Math.round(Math.max(0, value) * scale);
    for (const { label, spread, isOurs } of bars) {
      y += ROW_HEIGHT;
      const [fill, weight] = isOurs ? ["#15803d", 'font-weight="600"'] : ["#a8b1bd", ""];
      parts.push(
        text(BARS_FROM_X - 10, y, label, `text-anchor="end" ${weight}`),
        `<rect x="${BARS_FROM_X}" y="${y - 15}" width="${xOf(spread.median) - BARS_FROM_X}" height="20" fill="${fill}"/>`,
        `<path d="M${xOf(spread.min)} ${y - 9}v8m0-4H${xOf(spread.max)}m0-4v8" stroke="#1f2937" fill="none"/>`,
        text(xOf(spread.max) + 8, y, number(spread.median), weight),
      );
    }
    y += 10;
  }
  parts.push(text(16, y + 24, caption, 'font-size="12" fill="#4b5563"'));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 40}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="14" fill="#111827">`,
    `<title>${panels.map(({ title }) => title).join("; ")}</title>`,
    '<rect width="100%" height="100%" rx="8" fill="#fff"/>',
    ...parts,
    "</svg>\n",
  ].join("\n");
}
