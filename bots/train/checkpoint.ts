// A checkpoint is a line of JSON, and then each network's weights, gradients and Adam means as 32-bit floats.
import { z } from "zod";
import { type RulesInput, resolveRules } from "../../shared/rules/resolve.ts";
import { checksum, WEIGHTS_VERSION, WeightsError, WIDTHS } from "../expert/weights.ts";
import { METHODS, type Settings } from "./settings.ts";
import { Trainer } from "./trainer.ts";

const MAGIC = '{"format":"bigtwo-checkpoint"';
const VERSION = 1;

const headerSchema = z.object({
  settings: z.object({
    method: z.enum(METHODS),
    game: z
      .object({ rules: z.custom<RulesInput>().transform(resolveRules), seats: z.int().min(2).max(4) })
      .nullable(),
    width: z.literal(WIDTHS),
    seed: z.int(),
    batchDeals: z.int().positive(),
    rate: z.number().nonnegative(),
    finalRate: z.number().nonnegative(),
    entropy: z.number().nonnegative(),
    lambda: z.number().min(0).max(1),
    budget: z.union([z.object({ deals: z.int().positive() }), z.object({ seconds: z.number().positive() })]),
  }) satisfies z.ZodType<Settings>,
  deals: z.int().nonnegative(),
  seconds: z.number().nonnegative(),
  steps: z.int().nonnegative(),
  checksum: z.int(),
});

export function encodeCheckpoint(trainer: Trainer): Uint8Array {
  const { settings, deals, seconds, method } = trainer;
  const body = Buffer.concat(memoriesOf(trainer));
  const header = {
    format: "bigtwo-checkpoint",
    version: VERSION,
    weightsVersion: WEIGHTS_VERSION,
    settings,
    deals,
    seconds,
    steps: method.networks[0].steps,
    checksum: checksum(body),
  };
  return Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), body]);
}

/** The trainer as it was saved. `name` is what an error calls the file. */
export function decodeCheckpoint(bytes: Uint8Array, name: string, kernels: WebAssembly.Module): Trainer {
  const refuse = (fault: string) => new WeightsError(`${name} ${fault}`);
  const text = (length: number) => new TextDecoder().decode(bytes.subarray(0, length));
  if (text(MAGIC.length) !== MAGIC) throw refuse("is not a bigtwo checkpoint");
  const headerBytes = bytes.indexOf(0x0a) + 1;
  if (headerBytes === 0) throw refuse("is cut off within its header");
  const header = parseHeader(text(headerBytes), refuse);
  const trainer = new Trainer(kernels, header.settings);
  const memories = memoriesOf(trainer);
  const size = memories.reduce((sum, memory) => sum + memory.length, headerBytes);
  if (bytes.length < size) throw refuse(`is cut off: it has ${bytes.length} of ${size} bytes`);
  if (checksum(bytes.subarray(headerBytes)) !== header.checksum)
    throw refuse("is damaged: its checksum is wrong");
  let at = headerBytes;
  for (const memory of memories) {
    memory.set(bytes.subarray(at, at + memory.length));
    at += memory.length;
  }
  for (const network of trainer.method.networks) network.steps = header.steps;
  trainer.deals = header.deals;
  trainer.seconds = header.seconds;
  return trainer;
}

function parseHeader(line: string, refuse: (fault: string) => Error): z.infer<typeof headerSchema> {
  let versions: string;
  try {
    const header = JSON.parse(line);
    if (header.version === VERSION && header.weightsVersion === WEIGHTS_VERSION)
      return headerSchema.parse(header);
    versions = `${Number(header.version)}.${Number(header.weightsVersion)}`;
  } catch {
    throw refuse("is damaged: its header cannot be read");
  }
  throw refuse(
    `is a checkpoint of version ${versions}, and this bigtwo reads version ${VERSION}.${WEIGHTS_VERSION}`,
  );
}

function memoriesOf({ method }: Trainer): Uint8Array[] {
  return method.networks.map(
    ({ memory }) => new Uint8Array(memory.buffer, memory.byteOffset, memory.byteLength),
  );
}
