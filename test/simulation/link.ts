/** One connection through a bad network: ordered, slow, and able to break with messages on the way. */
export class Link {
  transport = "websocket";
  unsentBytes = 0;
  #broken = false;
  #stalledUntilMs = 0;
  #lastArrivalMs = { up: 0, down: 0 };

  constructor(world, machine, { onMessage, onClose }) {
    Object.assign(this, { world, machine, onMessage, onClose });
    this.listener = machine.core.door.open(this, { address: "127.0.0.1", headers: {} });
  }

  send(command) {
    const text = JSON.stringify(command);
    this.#carry("up", () => this.machine.alive && this.listener.received(text));
  }

  /** The two ends find out at different times, so the client may be back before the server knows. */
  cut() {
    if (this.#broken) return;
    const { clock, dice } = this.world;
    this.#broken = true;
    clock.after(dice.below(3000), () => this.machine.alive && this.listener.ended(1006));
    this.onClose();
  }

  write(message) {
    const text = JSON.stringify(message);
    const { clock, dice, faults } = this.world;
    if (faults.strikes("slowReader", 0.002)) this.#stalledUntilMs = clock.now() + dice.below(30_000);
    const bytes = clock.now() < this.#stalledUntilMs ? text.length : 0;
    this.unsentBytes += bytes;
    this.#carry("down", () => {
      this.unsentBytes -= bytes;
      this.onMessage(message, text);
    });
  }

  pause() {}

  resume() {}

  close() {
    this.#carry("down", () => this.cut());
  }

  #carry(direction, arrive) {
    if (this.#broken) return;
    const { clock, dice, faults } = this.world;
    const delayMs = faults.strikes("delay", 0.01) ? dice.below(8000) : dice.below(40);
    const earliestMs = Math.max(
      this.#lastArrivalMs[direction],
      direction === "down" ? this.#stalledUntilMs : 0,
    );
    this.#lastArrivalMs[direction] = Math.max(earliestMs, clock.now() + delayMs);
    clock.after(this.#lastArrivalMs[direction] - clock.now(), () => {
      if (faults.strikes("disconnect", 0.004)) this.cut();
      if (!this.#broken) arrive();
    });
  }
}
