import { Command, CommanderError } from "commander";
import { UsageError } from "./usage-error.ts";

// By name, because an error from a worker thread loses its class.
const USAGE_ERRORS = ["UsageError", "RulesError", "WeightsError"];

/** A root command that throws on a mistake, where Commander would print it and exit. */
export function createProgram(): Command {
  return new Command("bigtwo")
    .showSuggestionAfterError(false)
    .configureOutput({ outputError: () => {} })
    .exitOverride();
}

/** Runs the command line. Gives the exit code of a failure, which it has printed. */
export async function runProgram(program: Command, args: string[]): Promise<number | undefined> {
  for (const command of withSubcommands(program)) nameChoicesOnError(command);
  try {
    await program.parseAsync(args, { from: "user" });
    return undefined;
  } catch (error) {
    // Commander has printed the help or the version.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
    const isUsage = USAGE_ERRORS.includes(name);
    console.error(`bigtwo: ${isUsage ? message.replace(/[\r\n]+/g, " ") : message}`);
    if (process.env.BIGTWO_DEBUG) console.error(stack);
    return isUsage ? 2 : 1;
  }
}

function withSubcommands(command: Command): Command[] {
  return [command, ...command.commands.flatMap(withSubcommands)];
}

function nameChoicesOnError(command: Command): void {
  command.exitOverride((error) => {
    if (error.exitCode === 0 || error.code === "commander.help") throw error;
    const fault = withoutSecrets(error.message.replace(/^error: /, ""));
    const help = command.createHelp();
    const flags = help.visibleOptions(command).map((option) => option.long);
    const commands = help.visibleCommands(command).map((each) => each.name());
    if (error.code === "commander.unknownCommand")
      throw new UsageError(`${fault}; choose from ${commands.join(", ")}`);
    if (error.code === "commander.unknownOption" || error.code === "commander.excessArguments") {
      throw new UsageError(`${fault.replace(/\.$/, "")}; choose from ${[...commands, ...flags].join(", ")}`);
    }
    throw new UsageError(fault);
  });
}

/** Commander repeats what it did not understand, which may hold a password. */
function withoutSecrets(message: string): string {
  return message.replace(/^(unknown option '[^=]*)=.*/s, "$1'").replace(/\/\/[^\s/]*@/g, "//");
}
