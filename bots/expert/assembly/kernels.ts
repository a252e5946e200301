// AssemblyScript: the network's arithmetic in WASM SIMD. The memory belongs to ../network.ts, which
// explains the layout; each instance serves one network. Sums are kept in eight vectors, 32 floats at a
// time, because eight fit in a processor's registers.

const OUTPUTS_AT: usize = 256;
const ERRORS_AT: usize = 272;
const SECOND_AT: usize = 320;
const FIRST_AT: usize = 448;
/** The bytes of 32 floats: one block of the first layer, or the whole second layer. */
const BLOCK: usize = 128;

let layerBytes: usize = 0;
let rowBytes: usize = 0;
let secondWeights: usize = 0;
let secondBiases: usize = 0;
let outputWeights: usize = 0;
let outputBiases: usize = 0;
/** The size of the weights, and so the distance from a weight to its gradient. */
let weightBytes: usize = 0;

export function configure(inputs: usize, width: usize): void {
  layerBytes = width * 4;
  rowBytes = FIRST_AT + layerBytes;
  secondWeights = inputs * layerBytes;
  secondBiases = secondWeights + width * BLOCK;
  outputWeights = secondBiases + BLOCK;
  outputBiases = outputWeights + 32 * 16;
  weightBytes = outputBiases + 16;
}

function at(address: usize): v128 {
  return v128.load(address);
}

function addTo(address: usize, value: v128): void {
  v128.store(address, f32x4.add(at(address), value));
}

function addProduct(sum: v128, factor: v128, address: usize): v128 {
  return f32x4.add(sum, f32x4.mul(factor, at(address)));
}

function total(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** One bit for each positive float of the 64 at `address`. */
function activeUnits(address: usize): u64 {
  const zero = f32x4.splat(0);
  let bits: u64 = 0;
  for (let unit: usize = 0; unit < 64; unit += 16) {
    const from = address + unit * 4;
    const low = i16x8.narrow_i32x4_s(f32x4.gt(at(from), zero), f32x4.gt(at(from + 16), zero));
    const high = i16x8.narrow_i32x4_s(f32x4.gt(at(from + 32), zero), f32x4.gt(at(from + 48), zero));
    bits |= u64(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) << u64(unit);
  }
  return bits;
}

/** The row's first layer becomes the one at `start` plus the weights of the row's inputs. */
function sumInputs(row: usize, start: usize): void {
  const end = row + 2 + usize(load<u16>(row)) * 2;
  const stride = layerBytes;
  for (let block: usize = 0; block < stride; block += BLOCK) {
    const from = start + block;
    let s0 = v128.load(from, 0);
    let s1 = v128.load(from, 16);
    let s2 = v128.load(from, 32);
    let s3 = v128.load(from, 48);
    let s4 = v128.load(from, 64);
    let s5 = v128.load(from, 80);
    let s6 = v128.load(from, 96);
    let s7 = v128.load(from, 112);
    for (let input = row + 2; input < end; input += 2) {
      const weights = usize(load<u16>(input)) * stride + block;
      s0 = f32x4.add(s0, v128.load(weights, 0));
      s1 = f32x4.add(s1, v128.load(weights, 16));
      s2 = f32x4.add(s2, v128.load(weights, 32));
      s3 = f32x4.add(s3, v128.load(weights, 48));
      s4 = f32x4.add(s4, v128.load(weights, 64));
      s5 = f32x4.add(s5, v128.load(weights, 80));
      s6 = f32x4.add(s6, v128.load(weights, 96));
      s7 = f32x4.add(s7, v128.load(weights, 112));
    }
    const to = row + FIRST_AT + block;
    v128.store(to, s0, 0);
    v128.store(to, s1, 16);
    v128.store(to, s2, 32);
    v128.store(to, s3, 48);
    v128.store(to, s4, 64);
    v128.store(to, s5, 80);
    v128.store(to, s6, 96);
    v128.store(to, s7, 112);
  }
}

function secondLayer(row: usize): void {
  let s0 = v128.load(secondBiases, 0);
  let s1 = v128.load(secondBiases, 16);
  let s2 = v128.load(secondBiases, 32);
  let s3 = v128.load(secondBiases, 48);
  let s4 = v128.load(secondBiases, 64);
  let s5 = v128.load(secondBiases, 80);
  let s6 = v128.load(secondBiases, 96);
  let s7 = v128.load(secondBiases, 112);
  for (let block: usize = 0; block < layerBytes; block += 256) {
    const units = row + FIRST_AT + block;
    const blockWeights = secondWeights + block * 32;
    for (let active = activeUnits(units); active; active &= active - 1) {
      const unit = usize(ctz(active));
      const value = v128.load32_splat(units + unit * 4);
      const weights = blockWeights + unit * BLOCK;
      s0 = f32x4.add(s0, f32x4.mul(value, v128.load(weights, 0)));
      s1 = f32x4.add(s1, f32x4.mul(value, v128.load(weights, 16)));
      s2 = f32x4.add(s2, f32x4.mul(value, v128.load(weights, 32)));
      s3 = f32x4.add(s3, f32x4.mul(value, v128.load(weights, 48)));
      s4 = f32x4.add(s4, f32x4.mul(value, v128.load(weights, 64)));
      s5 = f32x4.add(s5, f32x4.mul(value, v128.load(weights, 80)));
      s6 = f32x4.add(s6, f32x4.mul(value, v128.load(weights, 96)));
      s7 = f32x4.add(s7, f32x4.mul(value, v128.load(weights, 112)));
    }
  }
  const zero = f32x4.splat(0);
  v128.store(row, f32x4.pmax(s0, zero), SECOND_AT + 0);
  v128.store(row, f32x4.pmax(s1, zero), SECOND_AT + 16);
  v128.store(row, f32x4.pmax(s2, zero), SECOND_AT + 32);
  v128.store(row, f32x4.pmax(s3, zero), SECOND_AT + 48);
  v128.store(row, f32x4.pmax(s4, zero), SECOND_AT + 64);
  v128.store(row, f32x4.pmax(s5, zero), SECOND_AT + 80);
  v128.store(row, f32x4.pmax(s6, zero), SECOND_AT + 96);
  v128.store(row, f32x4.pmax(s7, zero), SECOND_AT + 112);
}

function outputLayer(row: usize): void {
  let sum = at(outputBiases);
  for (let unit: usize = 0; unit < 32; unit++) {
    sum = addProduct(sum, v128.load32_splat(row + SECOND_AT + unit * 4), outputWeights + unit * 16);
  }
  v128.store(row + OUTPUTS_AT, sum);
}

/** Computes the outputs of the `moves` rows that follow the row `state`. */
export function forward(state: usize, moves: usize): void {
  memory.fill(state + FIRST_AT, 0, layerBytes);
  sumInputs(state, state + FIRST_AT);
  for (let row = state + rowBytes; row <= state + moves * rowBytes; row += rowBytes) {
    sumInputs(row, state + FIRST_AT);
    secondLayer(row);
    outputLayer(row);
  }
}

// Going backward, each layer's values in a row are replaced by their errors.

function outputLayerBack(row: usize): void {
  const errors = at(row + ERRORS_AT);
  addTo(outputBiases + weightBytes, errors);
  for (let unit: usize = 0; unit < 32; unit++) {
    const value = load<f32>(row + SECOND_AT + unit * 4);
    const weights = outputWeights + unit * 16;
    addTo(weights + weightBytes, f32x4.mul(errors, f32x4.splat(value)));
    store<f32>(row + SECOND_AT + unit * 4, total(f32x4.mul(errors, at(weights))) * f32(value > 0));
  }
  for (let lane: usize = 0; lane < BLOCK; lane += 16)
    addTo(secondBiases + weightBytes + lane, at(row + SECOND_AT + lane));
}

function secondLayerBack(row: usize): void {
  const e0 = v128.load(row, SECOND_AT + 0);
  const e1 = v128.load(row, SECOND_AT + 16);
  const e2 = v128.load(row, SECOND_AT + 32);
  const e3 = v128.load(row, SECOND_AT + 48);
  const e4 = v128.load(row, SECOND_AT + 64);
  const e5 = v128.load(row, SECOND_AT + 80);
  const e6 = v128.load(row, SECOND_AT + 96);
  const e7 = v128.load(row, SECOND_AT + 112);
  for (let block: usize = 0; block < layerBytes; block += 256) {
    const units = row + FIRST_AT + block;
    let active = activeUnits(units);
    for (let lane = units; lane < units + 256; lane += 16)
      v128.store(lane, f32x4.pmax(at(lane), f32x4.splat(0)));
    for (; active; active &= active - 1) {
      const unit = usize(ctz(active));
      const value = v128.load32_splat(units + unit * 4);
      const weights = secondWeights + block * 32 + unit * BLOCK;
      const gradients = weights + weightBytes;
      let error = f32x4.splat(0);
      error = f32x4.add(error, f32x4.mul(e0, v128.load(weights, 0)));
      error = f32x4.add(error, f32x4.mul(e1, v128.load(weights, 16)));
      error = f32x4.add(error, f32x4.mul(e2, v128.load(weights, 32)));
      error = f32x4.add(error, f32x4.mul(e3, v128.load(weights, 48)));
      error = f32x4.add(error, f32x4.mul(e4, v128.load(weights, 64)));
      error = f32x4.add(error, f32x4.mul(e5, v128.load(weights, 80)));
      error = f32x4.add(error, f32x4.mul(e6, v128.load(weights, 96)));
      error = f32x4.add(error, f32x4.mul(e7, v128.load(weights, 112)));
      v128.store(gradients, f32x4.add(v128.load(gradients, 0), f32x4.mul(value, e0)), 0);
      v128.store(gradients, f32x4.add(v128.load(gradients, 16), f32x4.mul(value, e1)), 16);
      v128.store(gradients, f32x4.add(v128.load(gradients, 32), f32x4.mul(value, e2)), 32);
      v128.store(gradients, f32x4.add(v128.load(gradients, 48), f32x4.mul(value, e3)), 48);
      v128.store(gradients, f32x4.add(v128.load(gradients, 64), f32x4.mul(value, e4)), 64);
      v128.store(gradients, f32x4.add(v128.load(gradients, 80), f32x4.mul(value, e5)), 80);
      v128.store(gradients, f32x4.add(v128.load(gradients, 96), f32x4.mul(value, e6)), 96);
      v128.store(gradients, f32x4.add(v128.load(gradients, 112), f32x4.mul(value, e7)), 112);
      store<f32>(units + unit * 4, total(error));
    }
  }
}

function inputsBack(row: usize): void {
  const end = row + 2 + usize(load<u16>(row)) * 2;
  const stride = layerBytes;
  for (let block: usize = 0; block < stride; block += BLOCK) {
    const from = row + FIRST_AT + block;
    const first = weightBytes + block;
    const e0 = v128.load(from, 0);
    const e1 = v128.load(from, 16);
    const e2 = v128.load(from, 32);
    const e3 = v128.load(from, 48);
    const e4 = v128.load(from, 64);
    const e5 = v128.load(from, 80);
    const e6 = v128.load(from, 96);
    const e7 = v128.load(from, 112);
    for (let input = row + 2; input < end; input += 2) {
      const gradients = first + usize(load<u16>(input)) * stride;
      v128.store(gradients, f32x4.add(v128.load(gradients, 0), e0), 0);
      v128.store(gradients, f32x4.add(v128.load(gradients, 16), e1), 16);
      v128.store(gradients, f32x4.add(v128.load(gradients, 32), e2), 32);
      v128.store(gradients, f32x4.add(v128.load(gradients, 48), e3), 48);
      v128.store(gradients, f32x4.add(v128.load(gradients, 64), e4), 64);
      v128.store(gradients, f32x4.add(v128.load(gradients, 80), e5), 80);
      v128.store(gradients, f32x4.add(v128.load(gradients, 96), e6), 96);
      v128.store(gradients, f32x4.add(v128.load(gradients, 112), e7), 112);
    }
  }
}

/** Adds to the gradients, given the errors of the rows that `forward` computed. */
export function backward(state: usize, moves: usize): void {
  memory.fill(state + FIRST_AT, 0, layerBytes);
  for (let row = state + rowBytes; row <= state + moves * rowBytes; row += rowBytes) {
    outputLayerBack(row);
    secondLayerBack(row);
    inputsBack(row);
    for (let lane = FIRST_AT; lane < rowBytes; lane += 16) addTo(state + lane, at(row + lane));
  }
  inputsBack(state);
}

/** One step of Adam, which also clears the gradients. Its two running means follow them in memory. */
export function adam(rate: f32, meanDecay: f32, squareDecay: f32, epsilon: f32): void {
  const size = weightBytes;
  // Rounding against this keeps the means of unused inputs away from subnormal floats, which are slow.
  const tiny = f32x4.splat(1e-15);
  const meanShare = f32x4.splat(1 - meanDecay);
  const squareShare = f32x4.splat(1 - squareDecay);
  for (let weight: usize = 0; weight < size; weight += 16) {
    const gradient = at(weight + size);
    let mean = at(weight + 2 * size);
    let square = at(weight + 3 * size);
    mean = f32x4.add(mean, f32x4.mul(meanShare, f32x4.sub(gradient, mean)));
    mean = f32x4.sub(f32x4.add(mean, tiny), tiny);
    square = f32x4.add(
      square,
      f32x4.mul(squareShare, f32x4.sub(f32x4.add(f32x4.mul(gradient, gradient), tiny), square)),
    );
    const step = f32x4.div(mean, f32x4.add(f32x4.sqrt(square), f32x4.splat(epsilon)));
    addTo(weight, f32x4.mul(f32x4.splat(-rate), step));
    v128.store(weight + size, f32x4.splat(0));
    v128.store(weight + 2 * size, mean);
    v128.store(weight + 3 * size, square);
  }
}
