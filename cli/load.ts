import { type Command, InvalidArgumentError, Option } from "commander";
import { baseOf } from "../client/address.ts";
import { wholeNumber } from "./options.ts";

const DEFAULT_URL = "http://127.0.0.1:8080";

export function addLoad(program: Command): void {
  program
    .command("load")
    .description("Play paced games on a server of your own, and report its latency")
    .option("--url <URL>", `the server; repeat for each node of a cluster (default: ${DEFAULT_URL})`, addUrl)
    .option("--tables <N>", "tables of four players, each on a socket", wholeNumber(1, 25_000), 25)
    .option("--rate <N>", "moves a second in all (default: one per table per 2 s)", wholeNumber(1, 50_000))
    .option("--seconds <N>", "how long to play", wholeNumber(1, 86_400), 30)
    .addOption(
      new Option(
        "--spread <WHAT>",
        "what to share out among several URLs: whole tables, or each table's seats",
      )
        .choices(["tables", "seats"])
        .default("tables"),
    )
    .option("--json", "print the report as one JSON object")
    .addHelpText(
      "after",
      "\nLatency runs from when a move was due until all four players have it. Progress goes to stderr." +
        "\nThe exit code is 1 if there were errors. The server stores the guests and matches like any others.",
    )
    .action(async ({ url = addUrl(DEFAULT_URL), ...flags }) => {
      const { loadCommand } = await import("./load/run.ts");
      await loadCommand({ rate: Math.ceil(flags.tables / 2), ...flags, url });
    });
}

/** Takes the address of the page or of the socket, and adds that of the socket to the list. */
function addUrl(text: string, earlier: string[] = []): string[] {
  try {
    const base = baseOf(text.includes("://") ? text : `http://${text.trim()}`);
    return [...earlier, `${base.replace("http", "ws")}/ws`];
  } catch {
    throw new InvalidArgumentError(`Give an http, https, ws or wss address, such as ${DEFAULT_URL}.`);
  }
}
