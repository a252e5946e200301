import { expect, test } from "vitest";
import { runScript } from "../support/program.ts";

test("close() leaves no handle: not a silent socket, a running table or a hook that hangs", async () => {
  const { child, output } = runScript("test/server/close-script.js");
  await expect
    .poll(() => ({ ...output, code: child.exitCode }))
    .toMatchObject({ stdout: "closed\n", code: 0 });
});
