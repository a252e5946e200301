/** Decides when things go wrong. Each seed turns on its own mix, and all of it stops after a while. */
export class Faults {
  counts = {};
  diskFull = false;
  #enabled = new Map();

  constructor(dice, clock, untilMs) {
    Object.assign(this, { dice, clock, untilMs });
  }

  get areOver() {
    return this.clock.now() >= this.untilMs;
  }

  strikes(kind, odds) {
    if (!this.#enabled.has(kind)) this.#enabled.set(kind, this.dice.chance(0.7));
    if (this.areOver || !this.#enabled.get(kind) || !this.dice.chance(odds)) return false;
    this.counts[kind] = (this.counts[kind] ?? 0) + 1;
    return true;
  }
}
