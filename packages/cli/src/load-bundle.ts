import { createRequire } from "node:module";
import type { Command } from "commander";

export interface CommandBundle {
  readonly command: Command;
}

export function loadBundle(path: string): CommandBundle {
  return createRequire(path)(path);
}
