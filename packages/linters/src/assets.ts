import { join } from "node:path";

export function assetPath(name: string): string {
  return join(import.meta.dirname, "../assets/linters", name);
}
