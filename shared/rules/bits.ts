// Inside the engine a card is the number `rank * 4 + suit`, suits counted in the table's own order, so
// that cards compare as numbers. A set of cards is two integers with four bits per rank: `lo` holds
// the threes to the nines, `hi` the tens to the twos. A set of ranks is one integer of 13 bits.

export const RANK_COUNT = 13;
export const TWO = 12;
const LO_RANKS = 7;
export const LO_CARDS = LO_RANKS * 4;
export const ALL_LO = 0xfffffff;
export const ALL_HI = 0xffffff;
const FIRST_SUIT = 0x1111111;

export interface CardSet {
  lo: number;
  hi: number;
}

export const highestBit = (bits: number): number => 31 - Math.clz32(bits);
export const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

function countsByRank(half: number): number {
  const twos = half - ((half >> 1) & 0x55555555);
  return (twos & 0x33333333) + ((twos >> 2) & 0x33333333);
}

export function bitCount(bits: number): number {
  const fours = countsByRank(bits);
  return Math.imul((fours + (fours >> 4)) & 0x0f0f0f0f, 0x01010101) >> 24;
}

export const cardCount = (lo: number, hi: number): number => bitCount(lo) + bitCount(hi);
export const highestCard = (lo: number, hi: number): number =>
  hi ? LO_CARDS + highestBit(hi) : highestBit(lo);
export const lowestCard = (lo: number, hi: number): number => (lo ? lowestBit(lo) : LO_CARDS + lowestBit(hi));

// Which half a card is in is a toss-up that a processor cannot predict, so these choose by a mask and
// not by a branch: `(card - LO_CARDS) >> 31` is all ones for a card of `lo`, and otherwise zero.

/** The two halves of a set that holds one card. */
export const cardLo = (card: number): number => (1 << card) & ((card - LO_CARDS) >> 31);
export const cardHi = (card: number): number => (1 << (card - LO_CARDS)) & ~((card - LO_CARDS) >> 31);

/** The two halves of a set that holds some `suits` (four bits) of one rank. */
export const rankLo = (rank: number, suits: number): number =>
  (suits << (rank * 4)) & ((rank - LO_RANKS) >> 31);
export const rankHi = (rank: number, suits: number): number =>
  (suits << ((rank - LO_RANKS) * 4)) & ~((rank - LO_RANKS) >> 31);

/** The two halves of the set of all cards higher than `card`. */
export const aboveLo = (card: number): number => ALL_LO & (-2 << card) & ((card - LO_CARDS) >> 31);
export const aboveHi = (card: number): number =>
  ALL_HI & ((-2 << (card - LO_CARDS)) | ((card - LO_CARDS) >> 31));

/** The suits (four bits) in which a set holds `rank`. */
export function suitsOf(lo: number, hi: number, rank: number): number {
  const inLo = (rank - LO_RANKS) >> 31;
  return (((lo >> (rank * 4)) & inLo) | ((hi >> ((rank - LO_RANKS) * 4)) & ~inLo)) & 15;
}

/** Packs every fourth bit into one bit per rank. */
function squeeze(half: number): number {
  const ones = half & FIRST_SUIT;
  const twos = (ones | (ones >> 3)) & 0x03030303;
  const fours = (twos | (twos >> 6)) & 0x000f000f;
  return (fours | (fours >> 12)) & 0x7f;
}

export function ranksInSuit(lo: number, hi: number, suit: number): number {
  return squeeze(lo >> suit) | (squeeze(hi >> suit) << LO_RANKS);
}

/** The ranks of which a set holds `atLeast` cards (1 to 4). */
export function ranksHeld(lo: number, hi: number, atLeast: number): number {
  // Adding this carries into the top bit of exactly the ranks that have enough cards.
  const carry = (8 - atLeast) * FIRST_SUIT;
  return ranksInSuit(countsByRank(lo) + carry, countsByRank(hi) + carry, 3);
}

/** Quicker than `ranksHeld`, where it does not matter which rank. */
export function hasAnyRank(lo: number, hi: number, atLeast: number): boolean {
  const carry = (8 - atLeast) * FIRST_SUIT;
  return (((countsByRank(lo) + carry) | (countsByRank(hi) + carry)) & (FIRST_SUIT << 3)) !== 0;
}

export function countInSuit(lo: number, hi: number, suit: number): number {
  // The product adds up the seven four-bit fields in the highest of them.
  return (Math.imul(((lo >> suit) & FIRST_SUIT) + ((hi >> suit) & FIRST_SUIT), FIRST_SUIT) >> 24) & 15;
}
