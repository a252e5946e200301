// Runs the server from source and restarts it on a change, while vite rebuilds the page.
// Arguments go to `bigtwo serve`: npm run dev -- --port 3000
import { spawn } from "node:child_process";
import "./setup.js";

const start = (script, args) => spawn(process.execPath, [script, ...args], { stdio: "inherit" });

const children = [
  start("node_modules/vite/bin/vite.js", ["build", "web", "--watch", "--logLevel", "warn"]),
  start("node_modules/tsx/dist/cli.mjs", [
    ...["watch", "--clear-screen=false", "cli/main.ts", "serve"],
    ...process.argv.slice(2),
  ]),
];

function stop() {
  for (const child of children) child.kill();
}

for (const child of children) child.on("exit", stop);
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, stop);
