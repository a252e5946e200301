import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { compiled } from "./prepare.ts";
import type { ProbeRequest, Reading } from "./probe.ts";

const KEPT_LOG_LENGTH = 2000;

export interface Program {
  script: string;
  args: string[];
}

/** A program in a process and a scratch folder of its own, with the probe loaded. */
export class Measured {
  readonly #child: ChildProcess;
  readonly #folder = mkdtempSync(join(tmpdir(), "bigtwo-bench-"));
  readonly #lines: AsyncIterator<string>;
  readonly #exited: Promise<unknown>;
  #log = "";

  constructor({ script, args }: Program, node = process.execPath) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(BIGTWO_|PORT$)/.test(name));
    // For profiling: BENCH_NODE_FLAGS="--cpu-prof --cpu-prof-dir=/tmp/profiles".
    const extraFlags = process.env.BENCH_NODE_FLAGS?.split(" ") ?? [];
    const child = fork(script, args, {
      execPath: node,
      execArgv: ["--import", pathToFileURL(compiled("probe.ts")).href, ...extraFlags],
      cwd: this.#folder,
      env: { ...Object.fromEntries(inherited), NODE_ENV: "production" },
      silent: true,
    });
    if (!child.stdout || !child.stderr) throw new Error(`Cannot start ${script}`);
    child.stderr.on("data", (data) => {
      this.#log = (this.#log + data).slice(-KEPT_LOG_LENGTH);
    });
    this.#child = child;
    this.#lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    this.#exited = once(child, "exit");
  }

  /** The next thing of this shape that it prints. */
  async printed(pattern: RegExp): Promise<string> {
    for (;;) {
      const line = await this.#unlessItDies(this.#lines.next());
      if (line.done) await this.#unlessItDies(new Promise(() => {}));
      const found = pattern.exec(line.value);
      if (found) return found[0];
    }
  }

  address(): Promise<string> {
    return this.printed(/http:\/\/127\.0\.0\.1:\d+/);
  }

  async probe(request: ProbeRequest): Promise<Reading> {
    this.#child.send(request, () => {});
    const [reading] = await this.#unlessItDies(once(this.#child, "message"));
    return reading;
  }

  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), 10_000);
    await this.#exited;
    clearTimeout(timer);
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #unlessItDies<Value>(promise: Promise<Value>): Promise<Value> {
    const died = this.#exited.then(() => Promise.reject(new Error(`A measured process died:\n${this.#log}`)));
    return Promise.race([promise, died]);
  }
}
