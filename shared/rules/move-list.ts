/** Longer than a hand, so that its singles always fit. */
const BLANK_COLUMN: readonly number[] = Array.from({ length: 32 }, () => 0);

/**
 * Moves as three parallel columns, valid up to `length`. Reuse one: it allocates only while it grows.
 * No store goes past the end of a column, as checking for that in each costs a tenth of the deals a second.
 */
export class MoveList {
  length = 0;
  key = BLANK_COLUMN.slice();
  lo = BLANK_COLUMN.slice();
  hi = BLANK_COLUMN.slice();

  add(key: number, lo: number, hi: number): void {
    const index = this.length++;
    if (index === this.key.length) this.doubleRoom();
    this.key[index] = key;
    this.lo[index] = lo;
    this.hi[index] = hi;
  }

  /** Puts the last move in its place. */
  remove(index: number): void {
    const last = --this.length;
    this.key[index] = this.key[last];
    this.lo[index] = this.lo[last];
    this.hi[index] = this.hi[last];
  }

  /** Orders two moves by size, kind and strength, then by their cards. A pass is lowest. */
  compare(a: number, b: number): number {
    return this.key[a] - this.key[b] || this.hi[a] - this.hi[b] || this.lo[a] - this.lo[b];
  }

  /** The indexes, lowest move first. */
  sorted(): number[] {
    return Array.from({ length: this.length }, (_, index) => index).sort((a, b) => this.compare(a, b));
  }

  private doubleRoom(): void {
    this.key = this.key.concat(this.key);
    this.lo = this.lo.concat(this.lo);
    this.hi = this.hi.concat(this.hi);
  }
}

/** A deal's moves in the order they were made. */
export class MoveLog extends MoveList {
  readonly seat: number[] = [];

  record(seat: number, key: number, lo: number, hi: number): void {
    this.seat[this.length] = seat;
    this.add(key, lo, hi);
  }
}
