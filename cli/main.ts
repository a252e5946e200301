#!/usr/bin/env node
import { createRequire } from "node:module";
import { createProgram, runProgram } from "./program.ts";

// Only the subcommand that was asked for is loaded, so that none slows the start of another.
const SUBCOMMANDS = {
  serve: async () => (await import("./serve.ts")).addServe,
  sim: async () => (await import("./sim.ts")).addSim,
  arena: async () => (await import("./arena.ts")).addArena,
  bot: async () => (await import("./bot.ts")).addBot,
  train: async () => (await import("./train.ts")).addTrain,
  backup: async () => (await import("./backup.ts")).addBackup,
  migrate: async () => (await import("./migrate.ts")).addMigrate,
  verify: async () => (await import("./verify.ts")).addVerify,
  load: async () => (await import("./load.ts")).addLoad,
};

// A reader that has gone, such as `head`, is no reason to lose the work.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // Any other fault is as fatal as it would be without this listener.
    if (error.code !== "EPIPE" && stream.listenerCount("error") === 1) throw error;
  });
}

const args = process.argv.slice(2);
const { version, description } = createRequire(import.meta.url)("bigtwo/package.json");
const program = createProgram().description(description).version(version);
for (const [name, load] of Object.entries(SUBCOMMANDS)) {
  if (name === args[0] || !Object.hasOwn(SUBCOMMANDS, args[0])) (await load())(program);
}

const failure = await runProgram(program, args);
if (failure !== undefined) process.exitCode = failure;
