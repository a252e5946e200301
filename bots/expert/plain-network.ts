import { bytesFor, Network, OUTPUTS, SECOND_WIDTH, type Shape, weightOffsets } from "./network.ts";

/** The same sums as the WASM kernels, in the same order: their reference, and the fallback without SIMD. */
export class PlainNetwork extends Network {
  constructor(shape: Shape, rows: number) {
    const { count } = weightOffsets(shape);
    super(shape, new ArrayBuffer(bytesFor(shape, count, rows)), count);
  }

  forward(stateRow: number, moves: number): void {
    const at = weightOffsets(this.shape);
    const state = this.addInputs(new Float32Array(this.shape.width), stateRow);
    for (let row = stateRow + 1; row <= stateRow + moves; row++) {
      const first = this.addInputs(state.slice(), row);
      const second = this.layer(first, at.second, at.secondBiases, SECOND_WIDTH);
      this.floats.set(this.layer(second, at.output, at.outputBiases, OUTPUTS), this.outputAt(row));
    }
  }

  private addInputs(sums: Float32Array, row: number): Float32Array {
    for (const input of this.inputsOf(row)) this.addWeights(sums, input * sums.length, 1);
    return sums;
  }

  private layer(below: Float32Array, weightsAt: number, biasesAt: number, width: number): Float32Array {
    const sums = this.weights.slice(biasesAt, biasesAt + width);
    below.forEach((value, unit) => {
      if (value > 0) this.addWeights(sums, weightsAt + unit * width, value);
    });
    return sums;
  }

  private addWeights(sums: Float32Array, from: number, factor: number): void {
    for (let unit = 0; unit < sums.length; unit++)
      sums[unit] += Math.fround(factor * this.weights[from + unit]);
  }
}
