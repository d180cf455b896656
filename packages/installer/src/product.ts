import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";

/** The pylair that is being installed. */
export interface Product {
  /** The built `pylair` package: the folder that holds `dist/pylair.cjs` and `assets/`. */
  readonly folder: string;
  /** A checkout to link into. Without one, the package is copied to where no cache clean-up reaches it. */
  readonly checkout?: string;
}

export const PRODUCT_PARTS = ["assets", "dist"];

export const mainOf = (folder: string): string => join(folder, "dist/pylair.cjs");

export function dotfilesOf({ folder, checkout }: Product): string {
  return checkout === undefined ? join(folder, "assets/dotfiles") : join(checkout, "dotfiles");
}

/** The product that a built package is part of. */
export function findProduct(packageFolder: string): Product {
  const folder = realpathSync(packageFolder);
  const checkout = resolve(folder, "../..");
  const isCheckout = ["install.ts", "dotfiles/manifest.toml"].every((name) =>
    existsSync(join(checkout, name)),
  );
  return isCheckout && folder === join(checkout, "packages/cli") ? { folder, checkout } : { folder };
}
