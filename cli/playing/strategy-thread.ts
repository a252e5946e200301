import { on } from "node:events";
import type { Worker } from "node:worker_threads";
import { faultOf } from "../../bots/adapters.ts";
import { answerWithin } from "../../bots/outside/program.ts";
import { BotError, type Strategy, type Turn } from "../../bots/strategy.ts";
import type { Card } from "../../shared/rules/index.ts";
import { loadFailure, loadLimitMs } from "../open-bot.ts";
import { startWorker, THREAD_GRACE_MS } from "../start-worker.ts";

export type Question = { turn: Turn; seed: number } | "close";
export type Reply = { cards: readonly Card[] } | { fault: string };

/** A strategy file in a thread of its own, where it cannot block, end or outlast the command. */
export class StrategyThread {
  private readonly worker: Worker;
  private readonly replies: AsyncIterator<Reply[]>;
  private readonly exited: Promise<number>;

  static async open(file: string, timeoutMs: number): Promise<StrategyThread> {
    const thread = new StrategyThread(file, timeoutMs);
    try {
      await answerWithin(loadLimitMs(timeoutMs), thread.nextAnswer());
      return thread;
    } catch (error) {
      await thread.close();
      throw loadFailure(file, error);
    }
  }

  private constructor(
    file: string,
    private readonly timeoutMs: number,
  ) {
    this.worker = startWorker("playing/strategy-worker", file);
    this.replies = on(this.worker, "message", { close: ["exit"] });
    this.exited = new Promise((resolve) => this.worker.once("exit", resolve));
  }

  readonly strategy: Strategy = (turn, random) => {
    this.worker.postMessage({ turn, seed: Math.floor(random() * 2 ** 32) } satisfies Question);
    return answerWithin(this.timeoutMs, this.nextAnswer());
  };

  async close(): Promise<void> {
    this.worker.postMessage("close" satisfies Question);
    const timer = setTimeout(() => this.worker.terminate(), THREAD_GRACE_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private async nextAnswer(): Promise<readonly Card[]> {
    const next = await this.replies.next().catch((error) => {
      throw new BotError(faultOf(error));
    });
    if (next.done) throw new BotError(`exited with code ${await this.exited}`);
    const [reply] = next.value;
    if ("fault" in reply) throw new BotError(reply.fault);
    return reply.cards;
  }
}
