/** A broker far worse than RabbitMQ: it loses, doubles and reorders messages on a connection that stays up. */
export class Broker {
  /** Every result that it confirmed, or took without saying so. */
  results = [];
  /** Every text that it was given, as [from, to, text], if a test sets this to an array. */
  tap = null;
  #ports = new Map();

  constructor(world) {
    this.world = world;
  }

  /** A node's `Bus`. `state` is up, down (both sides know) or silent (neither does). */
  connect(nodeId, clock) {
    const { dice, faults } = this.world;
    const port = {
      state: "up",
      clock,
      listener: null,
      listen: (listener) => Object.assign(port, { listener }),
      set(state) {
        const changed = (state === "down") !== (port.state === "down");
        port.state = state;
        if (changed) clock.after(0, () => port.listener.connectionChanged(state !== "down"));
      },
      send: (to, text) => {
        this.tap?.push([nodeId, to, text]);
        if (port.state !== "up" || faults.strikes("lostFrame", 0.03)) return;
        this.#carry(port, to, text);
        if (faults.strikes("doubledFrame", 0.03)) this.#carry(port, to, text);
      },
      publishResults: async (results) => {
        await new Promise((arrive) => clock.after(dice.below(10), arrive));
        if (port.state !== "up") throw new Error("The broker is away");
        this.results.push(...results);
        if (faults.strikes("lostConfirm", 0.3)) throw new Error("The confirmation was lost");
      },
    };
    this.#ports.set(nodeId, port);
    return port;
  }

  #carry(sender, to, text) {
    const { dice, faults } = this.world;
    const port = this.#ports.get(to);
    const delayMs = faults.strikes("lateFrame", 0.02) ? dice.below(4000) : 2;
    if (port.state === "down") sender.clock.after(delayMs, () => sender.listener.bounced(to));
    else port.clock.after(delayMs, () => port.state === "up" && port.listener.received(text));
  }
}
