import type { Letter } from "./letters.ts";

export const FRAME_VERSION = 1;
/** Counted in ticks, not time, so that a node that was itself held up does not blame the others. */
export const MAX_QUIET_TICKS = 5;
const MAX_UNCONFIRMED_TICKS = 10;
const MAX_UNCONFIRMED_CHARACTERS = 64 * 2 ** 20;
const LETTERS_PER_FRAME = 256;

/** One message through the broker. Without letters it is a ping. */
export interface Frame {
  version: number;
  from: string;
  /** Both ends start afresh at the higher of their generations. */
  generation: number;
  /** The sender has heard from the receiver in this generation. */
  heard: boolean;
  takesTables: boolean;
  /** This frame's number; in a ping, that of the last frame with letters. */
  seq: number;
  /** The last frame that the sender got in order. */
  ack: number;
  /** It knows of later ones, and wants them again. */
  resend: boolean;
  letters?: Letter[];
}

export interface LinkEnd {
  readonly nodeId: string;
  takesTables(): boolean;
  transmit(to: string, text: string): void;
  up(nodeId: string): void;
  down(nodeId: string): void;
  received(from: string, letter: Letter): void;
}

/**
 * Makes the broker reliable between this node and one other. While the link is up, letters arrive once and
 * in order. When that cannot be kept up it goes down at both ends, and each mends what may have been lost.
 */
export class Link {
  readonly #end: LinkEnd;
  readonly #other: string;
  generation: number;
  isUp = false;
  /** What the other node last said of itself. */
  takesTables = false;
  #heard = false;
  #sent = 0;
  #received = 0;
  #askedAgain = false;
  #quietTicks = 0;
  #unsent: Letter[] = [];
  /** The letters of each frame, as JSON. The last is frame `#sent`. */
  #unconfirmed: string[] = [];
  #unconfirmedCharacters = 0;
  #unconfirmedTicks = 0;

  constructor(end: LinkEnd, other: string, generation: number) {
    this.#end = end;
    this.#other = other;
    this.generation = generation;
  }

  add(letter: Letter): void {
    const last = this.#unsent.at(-1);
    if (letter.type === "mail" && last?.type === "mail" && last.message === letter.message) {
      last.peerIds.push(...letter.peerIds);
    } else {
      this.#unsent.push(letter);
    }
  }

  flush(): void {
    while (this.#unsent.length > 0) {
      const letters = JSON.stringify(this.#unsent.splice(0, LETTERS_PER_FRAME));
      this.#unconfirmed.push(letters);
      this.#unconfirmedCharacters += letters.length;
      this.#transmit(++this.#sent, letters);
    }
    if (this.#unconfirmedCharacters > MAX_UNCONFIRMED_CHARACTERS) this.reset();
  }

  tick(): void {
    const isStuck = this.#unconfirmed.length > 0 && ++this.#unconfirmedTicks > MAX_UNCONFIRMED_TICKS;
    if (++this.#quietTicks > MAX_QUIET_TICKS || isStuck) this.reset();
    this.#askedAgain = false;
    this.ping();
  }

  ping(resend = false): void {
    this.#transmit(this.#sent, null, resend);
  }

  reset(): void {
    if (this.#heard) this.#restart(this.generation + 1);
  }

  receive(frame: Frame): void {
    if (frame.generation < this.generation) {
      if (!frame.letters) this.ping();
      return;
    }
    if (frame.generation > this.generation) this.#restart(frame.generation);
    this.#quietTicks = 0;
    this.takesTables = frame.takesTables;
    if (!this.isUp) this.#shakeHands(frame);
    if (!this.isUp) return;
    this.#confirm(frame);
    if (frame.letters && frame.seq === this.#received + 1) {
      this.#received++;
      this.#askedAgain = false;
      for (const letter of frame.letters) this.#end.received(this.#other, letter);
    } else if (frame.seq > this.#received && !this.#askedAgain) {
      this.#askedAgain = true;
      this.ping(true);
    }
  }

  #shakeHands(frame: Frame): void {
    this.#heard = true;
    this.isUp = frame.heard;
    this.ping();
    if (this.isUp) this.#end.up(this.#other);
  }

  #confirm({ ack, resend }: Frame): void {
    const count = this.#unconfirmed.length - (this.#sent - ack);
    if (count < 0) return;
    if (count > 0) this.#unconfirmedTicks = 0;
    for (const letters of this.#unconfirmed.splice(0, count)) this.#unconfirmedCharacters -= letters.length;
    if (resend)
      for (const [at, letters] of this.#unconfirmed.entries()) this.#transmit(ack + 1 + at, letters);
  }

  #restart(generation: number): void {
    const wasUp = this.isUp;
    this.generation = generation;
    this.isUp = this.#heard = false;
    this.#sent = this.#received = this.#unconfirmedCharacters = this.#unconfirmedTicks = 0;
    this.#unsent = [];
    this.#unconfirmed = [];
    if (wasUp) this.#end.down(this.#other);
  }

  #transmit(seq: number, letters: string | null, resend = false): void {
    const head = JSON.stringify({
      version: FRAME_VERSION,
      from: this.#end.nodeId,
      generation: this.generation,
      heard: this.#heard,
      takesTables: this.#end.takesTables(),
      seq,
      ack: this.#received,
      resend,
    } satisfies Frame);
    this.#end.transmit(this.#other, letters === null ? head : `${head.slice(0, -1)},"letters":${letters}}`);
  }
}
