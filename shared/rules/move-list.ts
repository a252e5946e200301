/** Moves as three parallel columns. Reuse one: it allocates only while it grows. */
export class MoveList {
  length = 0;
  readonly key: number[] = [];
  readonly lo: number[] = [];
  readonly hi: number[] = [];

  add(key: number, lo: number, hi: number): void {
    const index = this.length++;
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
}

/** A deal's moves in the order they were made. */
export class MoveLog extends MoveList {
  readonly seat: number[] = [];

  record(seat: number, key: number, lo: number, hi: number): void {
    this.seat[this.length] = seat;
    this.add(key, lo, hi);
  }
}
