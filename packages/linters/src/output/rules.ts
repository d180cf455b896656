/** What each rule means to an editor: how grave it is, how to draw it, and where it is explained. */
import type { FindingTag, Severity } from "../finding.ts";

/** flake8's codes, which are ruff's too. An error is code that fails when it runs. */
export function flake8Severity(code: string): Severity {
  if (
    /^(E9\d\d|E11[23]|F(40[467]|50\d|52[145]|62\d|7\d\d|82[1-3]|831|901)|PLE\d+|invalid-syntax)$/.test(code)
  ) {
    return "error";
  }
  return /^([EW][1-5]\d\d|(C|D|I|N|Q|T|JS|COM|PLC|PLR|TD|FIX)\d+)$/.test(code) ? "information" : "warning";
}

const PYLINT_CATEGORIES: Readonly<Record<string, [name: string, severity: Severity]>> = {
  F: ["fatal", "error"],
  E: ["error", "error"],
  W: ["warning", "warning"],
  R: ["refactor", "information"],
  C: ["convention", "information"],
  I: ["information", "hint"],
};

export const pylintSeverity = (code: string): Severity => PYLINT_CATEGORIES[code.charAt(0)]?.[1] ?? "warning";

export function pylintUrl(code: string, symbol: string | undefined): string | undefined {
  const category = PYLINT_CATEGORIES[code.charAt(0)]?.[0];
  // Numbers from 5100 to 9999 are left to plugins, apart from those of the bundled typing and style ones.
  const isPylints = Number(code.slice(1)) < 5100 || /^.(55|56|6[0-3]|90)/.test(code);
  const pages = "https://pylint.readthedocs.io/en/stable/user_guide/messages";
  return category && symbol && isPylints ? `${pages}/${category}/${symbol}.html` : undefined;
}

const FLAKE8_PAGES: readonly [RegExp, string][] = [
  [/^(F\d{3}|E999|C901)$/, "https://flake8.pycqa.org/en/latest/user/error-codes.html"],
  [/^[EW]\d{3}$/, "https://pycodestyle.pycqa.org/en/latest/intro.html#error-codes"],
  [/^U10[01]$/, "https://github.com/nhoad/flake8-unused-arguments"],
  [/^T000$/, "https://github.com/schlamar/flake8-todo"],
  [/^JS10[12]$/, "https://github.com/jsfehler/flake8-multiline-containers"],
  [/^B\d{3}$/, "https://github.com/PyCQA/flake8-bugbear#list-of-warnings"],
  [/^N8\d\d$/, "https://github.com/PyCQA/pep8-naming#error-codes"],
  [/^D\d{3}$/, "https://www.pydocstyle.org/en/stable/error_codes.html"],
];

export const flake8Url = (code: string): string | undefined =>
  FLAKE8_PAGES.find(([codes]) => codes.test(code))?.[1];

const UNNECESSARY = /^(F401|F84[12]|U10[01]|ARG00\d|B007|W0101|W0107|W061[1-3]|W0641|W0238)$/;
const DEPRECATED = /^(W60[1-46]|UP0(05|19|21|23|26|35)|NPY00[13]|W0402|W1505|W151[123]|W49\d\d|W6001)$/;

/** No code of flake8 or ruff is also one of pylint's, which have four digits. */
export function tagsOf(code: string): { tags?: FindingTag[] } {
  if (UNNECESSARY.test(code)) return { tags: ["unnecessary"] };
  return DEPRECATED.test(code) ? { tags: ["deprecated"] } : {};
}
