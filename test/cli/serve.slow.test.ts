import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasOpenssl, makeCertificate } from "../support/certificates.ts";
import { describeIf } from "../support/needs.ts";
import { bigtwo, playToEnd, sdkClient, serve, startShortMatch } from "../support/program.ts";
import { hello, scratchFolder } from "../support/running-server.ts";

test("a backup taken mid-match restores as the docs say, and the match goes on from there", async () => {
  const [data, restored, file] = [scratchFolder(), scratchFolder(), join(scratchFolder(), "backup.db")];
  const before = sdkClient({ url: await serve(["--data", data]).address() });
  const { hand, tableId } = await startShortMatch(before);
  expect(await bigtwo(["backup", file, "--data", data]).exited).toBe(0);
  await playToEnd(before);

  copyFileSync(file, join(restored, "bigtwo.db"));
  const after = sdkClient({ url: await serve(["--data", restored]).address(), token: before.player.token });
  expect(await after.until((view) => view.phase === "playing")).toMatchObject({ tableId, hand });
  await playToEnd(after);
});

describeIf(hasOpenssl, "SIGHUP", "install openssl", () => {
  test("reads the certificate again, and says so readably when it cannot", async () => {
    const folder = scratchFolder();
    const { certFile, keyFile } = makeCertificate(folder, "site");
    const { child, output, address } = serve([
      "--tls-cert",
      certFile,
      "--tls-key",
      keyFile,
      "--log-format",
      "pretty",
    ]);
    const url = await address();
    writeFileSync(certFile, "");
    child.kill("SIGHUP");
    await expect.poll(() => output.stderr).toMatch(/ERROR.*kept the old certificate/);
    const renewed = makeCertificate(folder, "site");
    child.kill("SIGHUP");
    await expect.poll(() => output.stderr).toContain("reloaded the certificate");
    expect(await hello(url, {}, { ca: renewed.cert })).toMatchObject({ type: "ok" });
  });
});
