import type { LinterName } from "../finding.ts";
import type { Adapter } from "./adapter.ts";
import { flake8 } from "./flake8/adapter.ts";
import { mypy } from "./mypy/adapter.ts";
import { pylint } from "./pylint/adapter.ts";
import { pyright } from "./pyright.ts";
import { ruff } from "./ruff/adapter.ts";
import { ty } from "./ty.ts";

const BY_NAME: Readonly<Record<LinterName, Adapter>> = { flake8, pylint, ruff, mypy, pyright, ty };

export const ADAPTERS: readonly Adapter[] = Object.values(BY_NAME);

export function adapterOf(name: LinterName): Adapter {
  if (Object.hasOwn(BY_NAME, name)) return BY_NAME[name];
  throw new Error(`there is no linter called ${name}: pylair knows ${Object.keys(BY_NAME).join(", ")}`);
}
