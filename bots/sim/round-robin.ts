import type { Outcomes } from "./batch.ts";
import { type Score, Tally } from "./tally.ts";

export interface ArenaBot extends Score {
  name: string;
  /** Its score alone against a table of each other bot, in the order of `bots`; null for itself. */
  against: (Score | null)[];
}

/** Every bot plays alone against a table filled with each other bot, always on the same deals. */
export class RoundRobin {
  /** Places in the list of bots. The first of each lineup is the one being measured. */
  readonly lineups: number[][];
  private readonly byLineup: Tally[];
  private readonly byBot: Tally[];

  constructor(
    private readonly names: readonly string[],
    private readonly seats: number,
  ) {
    const bots = [...names.keys()];
    this.lineups = bots.flatMap((bot) =>
      bots.filter((other) => other !== bot).map((other) => [bot, ...Array<number>(seats - 1).fill(other)]),
    );
    this.byLineup = this.lineups.map(() => new Tally());
    this.byBot = bots.map(() => new Tally());
  }

  /** Takes the outcomes of one batch, by lineup. */
  add(outcomes: readonly Outcomes[]): void {
    for (const [lineup, tally] of this.byLineup.entries()) tally.add([outcomes[lineup]], 0, this.seats);
    for (const [bot, tally] of this.byBot.entries()) {
      const own = outcomes.filter((_, lineup) => this.lineups[lineup][0] === bot);
      tally.add(own, 0, this.seats);
    }
  }

  /** Best first, by the mean over all opponents. */
  ranking(): ArenaBot[] {
    const overall = this.byBot.map((tally) => tally.score());
    const order = [...this.names.keys()].sort((a, b) => overall[b].meanScore - overall[a].meanScore);
    return order.map((bot) => ({
      name: this.names[bot],
      ...overall[bot],
      against: order.map((other) => {
        const lineup = this.lineups.findIndex(([first, second]) => first === bot && second === other);
        return lineup < 0 ? null : this.byLineup[lineup].score();
      }),
    }));
  }
}
