import type { Outcomes } from "./batch.ts";

export interface Score {
  /** Per deal. */
  meanScore: number;
  /** Of the mean score; null when a single shuffle was played, which says nothing about the spread. */
  standardError: number | null;
  /** From 0 to 1. */
  winRate: number;
}

export interface SimResult {
  deals: number;
  /** In the order given. */
  bots: ({ name: string } & Score)[];
}

/**
 * One player's running totals. The deals of one shuffle are not independent, so a shuffle is one sample.
 * The last may be cut short, which is why the size of each sample enters the variance.
 */
export class Tally {
  private shuffles = 0;
  private deals = 0;
  private wins = 0;
  private total = 0;
  private totalsSquared = 0;
  private totalsByDeals = 0;
  private dealsSquared = 0;

  /** Adds the scores of one place, from one or more lineups that played the same batch. */
  add(lineups: readonly Outcomes[], place: number, seats: number): void {
    const deals = lineups[0].winners.length;
    for (let first = 0; first < deals; first += seats) {
      const end = Math.min(first + seats, deals);
      let total = 0;
      for (const { scores, winners } of lineups) {
        for (let deal = first; deal < end; deal++) {
          total += scores[deal * seats + place];
          if (winners[deal] === place) this.wins++;
        }
      }
      this.addShuffle(total, (end - first) * lineups.length);
    }
  }

  score(): Score {
    const { shuffles, deals } = this;
    const mean = this.total / deals;
    const squares = this.totalsSquared - 2 * mean * this.totalsByDeals + mean * mean * this.dealsSquared;
    const error = Math.sqrt((Math.max(0, squares) * shuffles) / (shuffles - 1)) / deals;
    return { meanScore: mean, standardError: shuffles > 1 ? error : null, winRate: this.wins / deals };
  }

  private addShuffle(total: number, deals: number): void {
    this.shuffles++;
    this.deals += deals;
    this.total += total;
    this.totalsSquared += total * total;
    this.totalsByDeals += total * deals;
    this.dealsSquared += deals * deals;
  }
}

/** The running result of one lineup. */
export class SimTally {
  private readonly tallies: Tally[];
  private deals = 0;

  constructor(private readonly names: readonly string[]) {
    this.tallies = names.map(() => new Tally());
  }

  add(outcomes: Outcomes): void {
    this.deals += outcomes.winners.length;
    for (const [place, tally] of this.tallies.entries()) tally.add([outcomes], place, this.names.length);
  }

  result(): SimResult {
    return {
      deals: this.deals,
      bots: this.names.map((name, place) => ({ name, ...this.tallies[place].score() })),
    };
  }
}
