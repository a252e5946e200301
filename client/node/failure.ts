import { type ClientError, networkError } from "../errors.ts";

/** No such host, nothing on that port, not HTTP, or TLS that one side will not accept. */
const WRONG_ADDRESS = /^(ENOTFOUND|ECONNREFUSED|EPROTO|HPE_|ERR_SSL_|ERR_TLS_)|CERT|UNABLE_TO_/;

export function socketError(url: string, cause: NodeJS.ErrnoException): ClientError {
  // With several addresses to try, Node's error has a code and no message.
  cause.message ||= String(cause.code);
  return networkError(url, cause, WRONG_ADDRESS.test(cause.code ?? ""));
}
