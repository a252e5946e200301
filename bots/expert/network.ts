// A network takes a list of the inputs that are on, through `width` and then 32 ReLU units, to four outputs.
//
// Its memory holds the weights; when training, their gradients and Adam's two means; and then *rows*. A
// row is a list of inputs (their count first), the outputs, the outputs' errors, and both hidden layers.
// A decision is a row for the state followed by a row per move, so the state's inputs are summed only once.

export const SECOND_WIDTH = 32;
export const OUTPUTS = 4;
export const MAX_ACTIVE_INPUTS = 127;
// Offsets within a row, in floats. assembly/kernels.ts has them in bytes.
const OUTPUTS_AT = 64;
const ERRORS_AT = 68;
const FIRST_LAYER_AT = 112;
const PAGE_BYTES = 65536;

export interface Shape {
  readonly inputs: number;
  /** A multiple of 64. */
  readonly width: number;
}

interface Kernels {
  configure(inputs: number, width: number): void;
  forward(stateAddress: number, moves: number): void;
  backward(stateAddress: number, moves: number): void;
  adam(rate: number, meanDecay: number, squareDecay: number, epsilon: number): void;
}

/** Where each group of weights starts, in floats. The first layer has no biases: some input is always on. */
export function weightOffsets({ inputs, width }: Shape) {
  const second = inputs * width;
  const secondBiases = second + width * SECOND_WIDTH;
  const output = secondBiases + SECOND_WIDTH;
  const outputBiases = output + SECOND_WIDTH * OUTPUTS;
  return { second, secondBiases, output, outputBiases, count: outputBiases + OUTPUTS };
}

/** Weights and rows, with the arithmetic left to a subclass. */
export abstract class Network {
  readonly weights: Float32Array;
  protected readonly floats: Float32Array;
  private readonly shorts: Uint16Array;
  private readonly rowFloats: number;
  private countAt = 0;
  private inputAt = 0;

  protected constructor(
    readonly shape: Shape,
    buffer: ArrayBuffer,
    private readonly firstRowAt: number,
  ) {
    this.floats = new Float32Array(buffer);
    this.shorts = new Uint16Array(buffer);
    this.weights = this.floats.subarray(0, weightOffsets(shape).count);
    this.rowFloats = FIRST_LAYER_AT + shape.width;
  }

  /** Computes the outputs of the `moves` rows after `stateRow`. */
  abstract forward(stateRow: number, moves: number): void;

  /** Empties a row's inputs, and makes it the one that `turnOn` adds to. */
  beginRow(row: number): void {
    this.countAt = this.rowAt(row) * 2;
    this.inputAt = this.countAt;
    this.shorts[this.countAt] = 0;
  }

  /** An input that is turned on twice counts twice. */
  turnOn(input: number): void {
    const at = ++this.inputAt;
    this.shorts[at] = input;
    this.shorts[this.countAt] = at - this.countAt;
  }

  inputsOf(row: number): Uint16Array {
    const countAt = this.rowAt(row) * 2;
    return this.shorts.subarray(countAt + 1, countAt + 1 + this.shorts[countAt]);
  }

  output(row: number, index: number): number {
    return this.floats[this.outputAt(row) + index];
  }

  protected outputAt(row: number): number {
    return this.rowAt(row) + OUTPUTS_AT;
  }

  protected rowAt(row: number): number {
    return this.firstRowAt + row * this.rowFloats;
  }
}

export const bytesFor = (shape: Shape, firstRowAt: number, rows: number): number =>
  4 * (firstRowAt + rows * (FIRST_LAYER_AT + shape.width));

export class WasmNetwork extends Network {
  protected readonly kernels: Kernels;

  /** `copies` is how many arrays the size of the weights come before the rows. */
  constructor(module: WebAssembly.Module, shape: Shape, rows: number, copies = 1) {
    const firstRowAt = Math.ceil((copies * weightOffsets(shape).count) / 16) * 16;
    const memory = new WebAssembly.Memory({
      initial: Math.ceil(bytesFor(shape, firstRowAt, rows) / PAGE_BYTES),
    });
    super(shape, memory.buffer, firstRowAt);
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
    this.kernels.configure(shape.inputs, shape.width);
  }

  forward(stateRow: number, moves: number): void {
    this.kernels.forward(this.rowAt(stateRow) * 4, moves);
  }

  protected errorsAt(row: number): number {
    return this.rowAt(row) + ERRORS_AT;
  }
}
