import { createCipheriv, createHash } from "node:crypto";

/** An endless stream of bytes that follows from the seed. */
export function seededBytes(seed) {
  const key = createHash("sha256").update(String(seed)).digest();
  const cipher = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  let pool = Buffer.alloc(0);
  return (count) => {
    if (pool.length < count) pool = cipher.update(Buffer.alloc(Math.max(count, 4096)));
    const bytes = new Uint8Array(pool.subarray(0, count));
    pool = pool.subarray(count);
    return bytes;
  };
}

export function seededDice(seed) {
  const bytes = seededBytes(`dice ${seed}`);
  let state = new DataView(bytes(4).buffer).getUint32(0);
  const fraction = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
  const below = (bound) => Math.floor(fraction() * bound);
  return {
    fraction,
    below,
    chance: (odds) => fraction() < odds,
    pick: (items) => items[below(items.length)],
  };
}
