import { statSync } from "node:fs";
import { type Command, Option } from "commander";

export function addBackup(program: Command): void {
  program
    .command("backup")
    .description("Copy a server's data to one file, while it runs or not")
    .argument("<FILE>", "the copy to make; it must not exist yet")
    .addOption(
      new Option("--data <FOLDER>", "the server's data folder").env("BIGTWO_DATA").default("./bigtwo-data"),
    )
    .addHelpText("after", "\nTo restore, copy FILE into an empty folder as bigtwo.db, and serve that folder.")
    .action(async (file: string, { data }: { data: string }) => {
      const { backUp } = await import("../server/store/sqlite/backup.ts");
      backUp(data, file);
      const size = Math.ceil(statSync(file).size / 1024).toLocaleString("en");
      console.log(`Copied ${data} to ${file} (${size} KiB). It holds live hands: keep it private.`);
    });
}
