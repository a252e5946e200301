import { validateHeaderName, validateHeaderValue } from "node:http";
import { createSecureContext, type SecureContextOptions } from "node:tls";
import { badOption } from "../errors.ts";
import { checkOptions, either, ofType } from "../options.ts";

export interface NodeOptions {
  /** Sent with every request, such as a cookie or a gateway's key. */
  headers?: Record<string, string>;
  /** `ca` to trust in place of the usual ones; `cert` and `key`, or `pfx`, for a client certificate. */
  tls?: Pick<SecureContextOptions, "ca" | "cert" | "key" | "pfx" | "passphrase">;
}

export function checkNodeOptions({ headers, tls }: NodeOptions): void {
  const pem = either(ofType("string"), ofType("object"));
  checkOptions({ headers, tls }, { headers: ofType("object"), tls: ofType("object") });
  checkOptions(tls ?? {}, { ca: pem, cert: pem, key: pem, pfx: pem, passphrase: ofType("string") }, "tls.");
  for (const [name, value] of Object.entries(headers ?? {})) {
    refuseIfThrows(`headers.${name}`, () => {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    });
  }
  // Node ignores a CA that it cannot read, and the mistake would show only as an untrusted server.
  if (tls?.ca !== undefined && !String(tls.ca).includes("-----BEGIN ")) {
    throw badOption("tls.ca", "must be the PEM text of a certificate, not its path");
  }
  if (!tls?.cert !== !tls?.key) throw badOption("tls", "needs cert and key together");
  if (tls) refuseIfThrows("tls", () => createSecureContext(tls));
}

function refuseIfThrows(option: string, check: () => void): void {
  try {
    check();
  } catch (cause) {
    throw badOption(option, `is not usable: ${(cause as Error).message}`);
  }
}
