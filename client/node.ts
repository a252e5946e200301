import { Client } from "./client.ts";
import type { NodeOptions } from "./node/options.ts";
import { nodePlatform } from "./node/platform.ts";
import type { ClientOptions as CommonOptions } from "./types.ts";

export * from "./common.ts";

export interface ClientOptions extends CommonOptions, NodeOptions {}

/** Makes a client, which starts to connect. A wrong URL or option throws here. */
export function createClient(options: ClientOptions): Client {
  const { headers, tls, ...common } = options ?? {};
  return new Client(common, nodePlatform({ headers, tls }));
}
