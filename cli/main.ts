#!/usr/bin/env node
// Each subcommand imports its heavy parts inside its action, so that the others start quickly.
import { createRequire } from "node:module";
import { createProgram, runProgram } from "./program.ts";
import { addServe } from "./serve.ts";

const { version, description } = createRequire(import.meta.url)("bigtwo/package.json");
const program = createProgram().description(description).version(version);
addServe(program);

const failure = await runProgram(program, process.argv.slice(2));
if (failure !== undefined) process.exitCode = failure;
