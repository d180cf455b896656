import type { Variables } from "@pylair/project";
import type { Client } from "./client.ts";
import type { Log } from "./log.ts";
import type { Notices } from "./notices.ts";
import type { Connection } from "./rpc/connection.ts";
import type { Scheduler } from "./scheduler.ts";

/** What every part of one client's session may use. */
export interface Services {
  readonly client: Client;
  readonly connection: Connection;
  readonly scheduler: Scheduler;
  readonly notices: Notices;
  readonly log: Log;
  readonly env: Variables;
  /** Aborted when the session ends. */
  readonly signal: AbortSignal;
}
