import { type Command, Option } from "commander";
import { UsageError } from "./usage-error.ts";

export function addMigrate(program: Command): void {
  program
    .command("migrate")
    .description("Copy a stopped server's data folder into an empty PostgreSQL database")
    .addOption(
      new Option("--data <FOLDER>", "the server's data folder").env("BIGTWO_DATA").default("./bigtwo-data"),
    )
    .addOption(new Option("--postgres <URL>", "the database").env("BIGTWO_POSTGRES").makeOptionMandatory())
    .addHelpText("after", "\nIt copies everything or nothing, and leaves the folder as it was.")
    .action(async ({ data, postgres }: { data: string; postgres: string }) => {
      if (!/^postgres(ql)?:\/\//i.test(postgres)) {
        throw new UsageError("--postgres must be a URL such as postgres://user@host/database");
      }
      const { readFolder } = await import("../server/store/sqlite/read-folder.ts");
      const { importIntoPostgres } = await import("../server/store/postgres/index.ts");
      const folder = readFolder(data);
      try {
        const { players, tables } = await importIntoPostgres(postgres, folder);
        console.log(`Copied ${data} into PostgreSQL. Players: ${players}. Tables: ${tables}.`);
        console.log("Start the server with the same --postgres; matches under way carry on.");
      } finally {
        folder.close();
      }
    });
}
