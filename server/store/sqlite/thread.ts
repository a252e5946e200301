import { MessageChannel } from "node:worker_threads";
import { Line } from "./line.ts";
import type { Call, Ports } from "./serve.ts";

/** Starts `serve` on the ports, and returns what stops it. */
export type StartServing = (ports: Ports, onCrash: (error: Error) => void) => () => Promise<unknown>;

/** One life of the store's thread, and the two lines to it. */
export class Thread {
  readonly commits: Line<string>;
  readonly calls: Line<Call>;
  /** Null while it runs. Settles when the thread is gone, and with it its lock on the folder. */
  ended: Promise<unknown> | null = null;
  private readonly stopServing: () => Promise<unknown>;

  constructor(startServing: StartServing) {
    const [commits, calls] = [new MessageChannel(), new MessageChannel()];
    this.commits = new Line(commits.port1);
    this.calls = new Line(calls.port1);
    this.stopServing = startServing({ commits: commits.port2, calls: calls.port2 }, (error) =>
      this.end(error),
    );
  }

  end(reason: Error): Promise<unknown> {
    this.commits.end(reason);
    this.calls.end(reason);
    this.ended ??= this.stopServing();
    return this.ended;
  }
}
