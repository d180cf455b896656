import { join } from "node:path";

export const assetPath = (name: string): string => join(import.meta.dirname, "../assets/apidoc", name);
