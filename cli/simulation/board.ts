import { MAX_LINE_LENGTH } from "../../bots/outside/lines.ts";

const STEP = 0;
const BOT = 1;
const DEAL = 2;
const REQUEST_BYTES = 3;
const PIDS = 4;
const NOBODY = -1;

export interface Activity {
  /** Rises whenever a bot is asked something. */
  step: number;
  bot: number;
  deal: number;
  /** Empty while the bot is being loaded. */
  request: string;
}

/**
 * Memory in which a worker notes whose code it is running, and the programs it has started. A worker stuck in
 * a strategy's endless loop sends no messages, but the main thread can still read this.
 */
export class Board {
  private readonly cells: Int32Array;
  private readonly text: Buffer;

  static create(bots: number): Board {
    const board = new Board(new SharedArrayBuffer((PIDS + bots) * 4 + MAX_LINE_LENGTH), bots);
    board.leave();
    return board;
  }

  constructor(
    readonly memory: SharedArrayBuffer,
    bots: number,
  ) {
    this.cells = new Int32Array(memory, 0, PIDS + bots);
    this.text = Buffer.from(memory, this.cells.byteLength);
  }

  setDeal(deal: number): void {
    this.cells[DEAL] = deal;
  }

  enter(bot: number, request: string): void {
    this.cells[REQUEST_BYTES] = this.text.write(request);
    Atomics.add(this.cells, STEP, 1);
    Atomics.store(this.cells, BOT, bot);
  }

  leave(): void {
    Atomics.store(this.cells, BOT, NOBODY);
  }

  /** Null while the worker is in our own code. */
  activity(): Activity | null {
    const bot = Atomics.load(this.cells, BOT);
    if (bot === NOBODY) return null;
    const request = this.text.toString("utf8", 0, this.cells[REQUEST_BYTES]);
    return { step: Atomics.load(this.cells, STEP), bot, deal: this.cells[DEAL], request };
  }

  /** 0 for none. */
  setPid(bot: number, pid: number): void {
    Atomics.store(this.cells, PIDS + bot, pid);
  }

  pids(): number[] {
    return [...this.cells.subarray(PIDS)].filter((pid) => pid !== 0);
  }
}
