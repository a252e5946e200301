import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runScript, sdkClient } from "../support/program.ts";
import { runningServer, scratchFolder } from "../support/running-server.ts";

export const start = (...args: string[]) => runScript("dist/cli/main.js", args);

/** Runs the built command to its end. */
export async function bigtwo(...args: string[]) {
  const { exited, output } = start(...args);
  return { code: await exited, ...output };
}

export function fileWith(name: string, content: string | Uint8Array): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** A process that has ended but has not been collected counts as gone. */
export function isRunning(pid: string): boolean {
  const processes = execFileSync("ps", ["-A", "-o", "pid=,stat="], { encoding: "utf8" });
  return new RegExp(`^ *${pid} +[^Z ]`, "m").test(processes);
}

/** A waiting table on a real server, and a way to send `bigtwo bot` to it. */
export async function hostedTable(seats) {
  const server = await runningServer();
  const host = sdkClient({ url: server.url });
  const { code } = await host.createTable({ seats, deals: 1, turnSeconds: 600 });
  const join = (level, ...flags) =>
    start("bot", "--url", server.url, "--table", code, "--level", level, "--bot-delay-ms", "0", ...flags);
  const startWhenFull = () => host.until((view) => view.seats.every(Boolean)).then(() => host.start());
  return { host, join, startWhenFull };
}
