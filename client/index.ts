import { Client } from "./client.ts";
import { browserPlatform } from "./transports/browser.ts";
import type { ClientOptions } from "./types.ts";

export * from "./common.ts";
export type { ClientOptions };

/** Makes a client, which starts to connect. A wrong URL or option throws here. */
export function createClient(options: ClientOptions): Client {
  return new Client(options, browserPlatform());
}
