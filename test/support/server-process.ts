import { expect } from "vitest";
import { runScript } from "./program.ts";

/** The built command line, killed when the test ends. */
export const bigtwo = (...args) => runScript("dist/cli/main.js", args);

const UNPACED = {
  "bot-delay-ms": 0,
  "deal-pause-ms": 0,
  "auto-start-ms": 0,
  "max-messages-per-second": 0,
  "max-connections-per-ip": 0,
  "max-lag-ms": 0,
};

/** The real server in a process of its own, once it is ready. It has no pauses or rate limits unless `flags` say so. */
export async function serverProcess(data, flags = {}) {
  const args = Object.entries({ data, ...UNPACED, ...flags }).flatMap(([name, value]) => [
    `--${name}`,
    String(value),
  ]);
  const running = bigtwo("serve", ...args);
  const url = await running.address();
  const readiness = async () => (await fetch(`${url}/readyz`)).status;
  await expect.poll(readiness).toBe(200);
  return {
    ...running,
    url,
    readiness,
    json: async (path) => (await fetch(url + path)).json(),
    /** Resolves when the process is gone. */
    kill(signal = "SIGKILL") {
      running.child.kill(signal);
      return running.exited;
    },
  };
}
