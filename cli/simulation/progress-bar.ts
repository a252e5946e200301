import { count } from "./format.ts";

const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that redraws itself on a terminal, and writes nothing anywhere else. */
export class ProgressBar {
  private readonly startMs = performance.now();
  private drawnMs = -Infinity;
  private done = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly total: number,
  ) {
    this.advance(0);
  }

  advance(deals: number): void {
    this.done += deals;
    const nowMs = performance.now();
    if (!this.terminal.isTTY || (nowMs - this.drawnMs < REDRAW_MS && this.done < this.total)) return;
    this.drawnMs = nowMs;
    const share = this.done / this.total;
    const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    const left = share > 0 ? `, ${Math.ceil(((nowMs - this.startMs) * (1 / share - 1)) / 1000)} s left` : "";
    const line = `${bar} ${Math.floor(share * 100)}%  ${count(this.done)} of ${count(this.total)} deals${left}`;
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }

  clear(): void {
    if (this.terminal.isTTY) this.terminal.write(CLEAR_LINE);
  }
}
