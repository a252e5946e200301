import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { ManualClock } from "../../testing/manual-clock.ts";
import { hasOpenssl, makeCertificate } from "../support/certificates.ts";
import { describeIf } from "../support/needs.ts";
import { sdkClient } from "../support/program.ts";
import { runningServer, scratchFolder } from "../support/running-server.ts";

async function secureServer(options) {
  const { certFile, keyFile, cert } = makeCertificate(scratchFolder(), "server");
  const { url } = await runningServer({ tlsCert: certFile, tlsKey: keyFile, ...options });
  return { url, ca: cert };
}

describeIf(hasOpenssl, "in Node", "install openssl", () => {
  test.for(["websocket", "sse", "webtransport"])("%s takes a CA and headers", async (transport) => {
    const authenticate = ({ headers }) => ({ subject: headers["x-user"], name: headers["x-user"] });
    const { url, ca } = await secureServer({ webtransportPort: 0, hooks: { authenticate } });
    const untrusting = sdkClient({ url, transport }).ready();
    await expect(untrusting).rejects.toMatchObject({
      code: "unreachable",
      message: expect.stringMatching(/certificate/),
    });
    const client = sdkClient({ url, transport, tls: { ca }, headers: { "x-user": "Ann" } });
    expect(await client.ready()).toMatchObject({ name: "Ann" });
  });

  test.for(["websocket", "sse"])("%s shows a client certificate", async (transport) => {
    const { certFile, cert, key } = makeCertificate(scratchFolder(), "client");
    const { url, ca } = await secureServer({ tlsClientCa: certFile });
    await expect(sdkClient({ url, transport, tls: { ca }, reconnect: "none" }).ready()).rejects.toThrow(
      url.slice(5),
    );
    await sdkClient({ url, transport, tls: { ca, cert, key } }).ready();
  });

  test("auto takes WebTransport where it is offered and WebSocket does not work", async () => {
    const { url, ca } = await secureServer({ webtransportPort: 0 });
    const broken = vi.spyOn(WebSocket.prototype, "send").mockImplementation(WebSocket.prototype.terminate);
    onTestFinished(() => broken.mockRestore());
    const client = sdkClient({ url, tls: { ca }, clock: new ManualClock() });
    expect(await client.next("connected")).toMatchObject({ transport: "webtransport" });
  });
});
