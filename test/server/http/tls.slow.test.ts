import { copyFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hasOpenssl, makeCertificate } from "../../support/certificates.ts";
import { describeIf } from "../../support/needs.ts";
import { sdkClient } from "../../support/program.ts";
import { dial, hello, runningServer, scratchFolder } from "../../support/running-server.ts";

const OK = { type: "ok" };
const filesOf = ({ certFile, keyFile }) => ({ tlsCert: certFile, tlsKey: keyFile });

describeIf(hasOpenssl, "TLS", "install openssl", () => {
  test("a reload serves the new certificate and drops nobody; a bad one changes nothing", async () => {
    const folder = scratchFolder();
    const [first, second] = [makeCertificate(folder, "first"), makeCertificate(folder, "second")];
    const server = await runningServer(filesOf(first));
    expect(server.url).toMatch(/^https:/);
    const early = await dial(server.url, { ca: first.cert });

    copyFileSync(second.certFile, first.certFile);
    expect(() => server.reloadCertificates()).toThrow("is not the key of");
    expect(await hello(server.url, {}, { ca: first.cert })).toMatchObject(OK);

    copyFileSync(second.keyFile, first.keyFile);
    server.reloadCertificates();
    expect(await hello(server.url, {}, { ca: second.cert })).toMatchObject(OK);
    await expect(dial(server.url, { ca: first.cert })).rejects.toThrow("self-signed");
    expect(await early.ask("ping")).toMatchObject({ id: 1 });
  });

  test("with a client authority, only its certificates get in, also after a reload", async () => {
    const folder = scratchFolder();
    const [own, member, stranger] = ["own", "member", "stranger"].map((name) =>
      makeCertificate(folder, name),
    );
    const server = await runningServer({ ...filesOf(own), tlsClientCa: member.certFile });
    server.reloadCertificates();
    const as = ({ cert, key }) => hello(server.url, {}, { ca: own.cert, cert, key });
    expect(await as(member)).toMatchObject(OK);
    await expect(as(stranger)).rejects.toThrow();
    await expect(as({})).rejects.toThrow();
  });

  test("WebTransport takes the renewed certificate too, and the server's own page but no other", async () => {
    const folder = scratchFolder();
    const { url, reloadCertificates } = await runningServer({
      ...filesOf(makeCertificate(folder, "own")),
      webtransportPort: 0,
    });
    const own = makeCertificate(folder, "own");
    reloadCertificates();
    const from = (origin) =>
      sdkClient({
        url,
        transport: "webtransport",
        tls: { ca: own.cert },
        headers: { origin },
        reconnect: "none",
      });
    const client = from(url);
    await client.ready();
    expect(client.state.transport).toBe("webtransport");
    await expect(from("https://other.example").ready()).rejects.toThrow();
  });

  test("a bad file is named, and one saved on Windows works", async () => {
    const own = makeCertificate(scratchFolder(), "own");
    const start = (changes) => runningServer({ ...filesOf(own), ...changes });
    await expect(start({ tlsCert: "missing.pem" })).rejects.toThrow("tlsCert: Cannot read missing.pem");
    await expect(start({ tlsCert: own.keyFile })).rejects.toThrow(/^tlsCert: .* is not a PEM certificate/);
    await expect(start({ tlsKey: own.certFile })).rejects.toThrow(/^tlsKey: .* is not a PEM private key/);
    writeFileSync(own.certFile, `\ufeff${own.cert.replaceAll("\n", "\r\n")}`, "utf16le");
    expect(await hello((await start({})).url, {}, { ca: own.cert })).toMatchObject(OK);
  });
});
