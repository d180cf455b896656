import type { Finding } from "@pylair/linters";

/** It stands alone since it is exported, and the package's users have none of the protocol's types. */
export interface OwnFinding
  extends Pick<Finding, "code" | "severity" | "message" | "range" | "url" | "tags" | "fix"> {
  readonly source: "pylair";
}
