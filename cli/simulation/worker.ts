// A worker thread: it opens its own copy of each bot, then plays the batches that it is sent, in order.
import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { playerOf } from "../../bots/adapters.ts";
import type { Player } from "../../bots/bot.ts";
import type { BotProgram } from "../../bots/outside/program.ts";
import { playDirectly } from "../../bots/sim/direct.ts";
import { type BotSpec, isOutside } from "../bot-spec.ts";
import { openBot } from "../open-bot.ts";
import { Board } from "./board.ts";
import { lineupsOf } from "./lineups.ts";
import type { Order, Report, WorkerSetup } from "./plan.ts";

const { plan, board: memory }: WorkerSetup = workerData;
const port = parentPort as MessagePort;
const board = new Board(memory, plan.bots.length);
const programs: BotProgram[] = [];

async function openPlayer(spec: BotSpec, place: number): Promise<Player> {
  if (isOutside(spec)) board.enter(place, "");
  const opened = await openBot(spec, plan.timeoutMs);
  board.leave();
  if ("bot" in opened) return opened.bot;
  const { strategy, program } = opened;
  if (program) {
    programs.push(program);
    board.setPid(place, program.pid);
    void program.ended.then(() => board.setPid(place, 0));
    // A program cannot block this thread, so it is timed here and needs no watching.
    return playerOf(spec.name, strategy);
  }
  return playerOf(spec.name, async (turn, random) => {
    board.enter(place, JSON.stringify(turn));
    try {
      return await strategy(turn, random);
    } finally {
      board.leave();
    }
  });
}

async function serve(orders: AsyncIterable<Order[]>): Promise<void> {
  const play = plan.throughServer ? (await import("./through-server.ts")).playThroughServer : playDirectly;
  const players: Player[] = [];
  for (const [place, spec] of plan.bots.entries()) players.push(await openPlayer(spec, place));
  const playLineups = lineupsOf(plan, players, play, (deal) => board.setDeal(deal));
  for await (const [order] of orders) {
    if (order === "close") return;
    const result = await playLineups(order);
    // Handed over, not copied: this thread makes so little garbage that it would be slow to free them.
    const buffers = result.outcomes.flatMap(({ scores, winners }) => [scores.buffer, winners.buffer]);
    port.postMessage(result satisfies Report, buffers as ArrayBuffer[]);
  }
}

// Heard at once, also in the middle of a batch.
port.on("message", async (order: Order) => {
  if (order !== "close") return;
  await Promise.all(programs.map((program) => program.close()));
  process.exit();
});

serve(on(port, "message")).catch((error: Error) => {
  port.postMessage({ failure: { name: error.name, message: error.message } } satisfies Report);
});
