#!/usr/bin/env node
// Each subcommand imports its heavy parts inside its action, so that the others start quickly.
import { createRequire } from "node:module";
import { addArena } from "./arena.ts";
import { addBackup } from "./backup.ts";
import { addBot } from "./bot.ts";
import { createProgram, runProgram } from "./program.ts";
import { addServe } from "./serve.ts";
import { addSim } from "./sim.ts";
import { addTrain } from "./train.ts";
import { addVerify } from "./verify.ts";

const { version, description } = createRequire(import.meta.url)("bigtwo/package.json");
const program = createProgram().description(description).version(version);
addServe(program);
addSim(program);
addArena(program);
addBot(program);
addTrain(program);
addBackup(program);
addVerify(program);

const failure = await runProgram(program, process.argv.slice(2));
if (failure !== undefined) process.exitCode = failure;
