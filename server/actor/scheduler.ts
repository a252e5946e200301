interface Runnable<Message> {
  run(message: Message): void;
}

/**
 * Runs actors' messages in the order posted, never one handler inside another. All mailboxes share this one
 * queue, so an idle actor costs a counter, and a message costs no promise and no turn of the event loop.
 */
export class Scheduler {
  /** Actor, message, actor, message, … */
  #queue: unknown[] = [];
  #running = false;
  #deepest = 0;

  enqueue<Message>(actor: Runnable<Message>, message: Message, mailboxDepth: number): void {
    this.#queue.push(actor, message);
    if (mailboxDepth > this.#deepest) this.#deepest = mailboxDepth;
    if (!this.#running) this.#drain();
  }

  /** The fullest that any mailbox has been since the last call. */
  takeDeepest(): number {
    const deepest = this.#deepest;
    this.#deepest = 0;
    return deepest;
  }

  #drain(): void {
    this.#running = true;
    try {
      while (this.#queue.length > 0) {
        const batch = this.#queue;
        this.#queue = [];
        for (let at = 0; at < batch.length; at += 2) (batch[at] as Runnable<unknown>).run(batch[at + 1]);
      }
    } finally {
      this.#running = false;
    }
  }
}
