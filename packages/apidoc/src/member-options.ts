/** Options for one module or class: from a directive, from a `:meta` field, or from a rule. */
import type { Options } from "./options.ts";

const FLAGS = new Map<string, keyof Options>([
  ["undoc-members", "undocMembers"],
  ["undoc-data", "undocData"],
  ["imported-members", "importedMembers"],
  ["ignore-module-all", "ignoreModuleAll"],
  ["show-inheritance", "showInheritance"],
  ["inherit-docstrings", "inheritDocstrings"],
  ["include-init-with-doc", "includeInitWithDoc"],
  ["include-private-with-doc", "includePrivateWithDoc"],
  ["include-special-with-doc", "includeSpecialWithDoc"],
  ["docstring-signature", "docstringSignature"],
  ["no-index", "noIndex"],
  ["noindex", "noIndex"],
  ["no-value", "noValue"],
]);

const LISTS = new Map<string, keyof Options>([
  ["members", "members"],
  ["private-members", "privateMembers"],
  ["special-members", "specialMembers"],
  ["inherited-members", "inheritedMembers"],
  ["exclude-members", "excludeMembers"],
]);

/** Each with its values, of which the first is the default. */
const CHOICES = new Map<string, readonly [keyof Options, ...string[]]>([
  ["member-order", ["memberOrder", "alphabetical", "bysource", "groupwise"]],
  ["class-doc-from", ["autoclassContent", "class", "init", "both"]],
  ["autoclass-content", ["autoclassContent", "class", "init", "both"]],
  ["class-signature", ["classSignature", "mixed", "separated"]],
  ["typehints", ["typehints", "signature", "description", "both", "none"]],
  ["typehints-description-target", ["typehintsDescriptionTarget", "all", "documented", "documented_params"]],
  ["typehints-format", ["typehintsFormat", "short", "fully-qualified"]],
]);

export const namesIn = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

/**
 * What one option changes, written as autodoc writes it: `no-` cancels it, and `+` extends its list.
 * Undefined for an option that is not ours. A wrong value gives the message to show.
 */
export function readOption(
  written: string,
  text: string,
  current: Partial<Options>,
): Partial<Options> | string | undefined {
  const isNegated = written.startsWith("no-") && !FLAGS.has(written);
  const name = isNegated ? written.slice(3) : written;
  const value = text.trim();
  const isOff = isNegated || /^false$/i.test(value);
  const isBare = /^(?:|true)$/i.test(value);

  const flag = FLAGS.get(name);
  if (flag) return { [flag]: !isOff };

  const list = LISTS.get(name);
  if (list) {
    if (isOff || isBare) return { [list]: list === "excludeMembers" ? [] : !isOff };
    const before = value.startsWith("+") ? current[list] : undefined;
    if (before === true) return {};
    return { [list]: [...(Array.isArray(before) ? before : []), ...namesIn(value.replace(/^\+/, ""))] };
  }

  const [key, ...choices] = CHOICES.get(name) ?? [];
  if (!key) return undefined;
  if (isOff || isBare) return { [key]: choices[0] };
  return choices.includes(value)
    ? { [key]: value }
    : `${name} must be ${choices.join(" or ")}, not "${value}"`;
}

/** Whether `name` fits a pattern in which `*` stands for any text, dots included, and `?` for one character. */
export function fits(pattern: string, name: string): boolean {
  // After a mismatch only the last star needs to take more, which keeps this quick for any pattern.
  let at = 0;
  let star = -1;
  let taken = 0;
  for (let index = 0; index < name.length; ) {
    if (pattern[at] === "*") {
      star = at++;
      taken = index;
    } else if (pattern[at] === "?" || pattern[at] === name[index]) {
      at++;
      index++;
    } else if (star >= 0) {
      at = star + 1;
      index = ++taken;
    } else {
      return false;
    }
  }
  return /^\**$/.test(pattern.slice(at));
}

/** A pattern may give the whole dotted name or only its end. */
const fitsAny = (pattern: string, names: readonly string[]): boolean =>
  names.some((name) => fits(pattern, name) || fits(`*.${pattern}`, name));

/** `options` with the rules applied that fit one of `names`, or one of the names of the ancestors. */
export function withRules(options: Options, names: readonly string[], ancestors: () => string[]): Options {
  let result = options;
  for (const { match, base, ...changes } of options.rules) {
    if (match !== undefined && !fitsAny(match, names)) continue;
    if (base === undefined || fitsAny(base, ancestors())) result = { ...result, ...changes };
  }
  return result;
}
