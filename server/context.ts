import type { Logger } from "pino";
import type { Clock } from "../shared/clock.ts";
import type { Scheduler } from "./actor/scheduler.ts";
import type { Chance } from "./chance.ts";
import type { Limits } from "./limits.ts";
import type { Monitor } from "./monitor.ts";
import type { Post } from "./post.ts";

/** What every actor is given. It holds services, and none of the game's state. */
export interface Context {
  readonly scheduler: Scheduler;
  readonly post: Post;
  readonly clock: Clock;
  readonly chance: Chance;
  readonly limits: Limits;
  readonly log: Logger;
  readonly monitor: Monitor;
}
