import { closeSync, fstatSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { fileFault } from "../read-text.ts";
import { UsageError } from "../usage-error.ts";

/** Opened before a run, so that a bad path fails at once; emptied only when there is something to write. */
export class OutputFile {
  private readonly file: number;
  private isUntouched = true;

  constructor(path: string) {
    try {
      this.file = openSync(path, "a");
    } catch (error) {
      const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
      throw new UsageError(
        `Cannot write ${path}: ${isMissing ? "there is no such folder" : fileFault(error)}`,
      );
    }
  }

  write(text: string): void {
    if (this.isUntouched && fstatSync(this.file).isFile()) ftruncateSync(this.file);
    this.isUntouched = false;
    writeFileSync(this.file, text);
  }

  close(): void {
    closeSync(this.file);
  }
}
