import type { Scope } from "../binding/scope.ts";
import { attributeOf } from "../classes/attributes.ts";
import { hierarchyOf } from "../classes/hierarchy.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { CUSTOMARY_ALIASES } from "../modules/customary-aliases.ts";
import { follow, moduleDefinitions, topLevelDefinitions } from "../modules/imports.ts";
import { libraryClass } from "../modules/library-class.ts";
import { packageOf } from "../modules/module.ts";
import { canonicalName } from "../types/names.ts";
import { hasUnknown, instanceOf, isVague, NONE, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { asAnnotation } from "./annotations.ts";
import { typeOfDefinitions } from "./declarations.ts";
import { classesNamed } from "./evidence.ts";
import { definitionsOfName } from "./names.ts";
import { force } from "./slots.ts";
import { literalOf, standardFile, standardInstance, tupleOf } from "./standard-types.ts";
import { classesOf } from "./substitute.ts";
import { union } from "./union.ts";

/** Types as docstrings write them: `list of Foo`, `int or None`, `{'a', 'b'}`, ``:class:`~pkg.Foo` ``. */

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const PLAIN_WORDS: Readonly<Record<string, string>> = {
  string: "str",
  unicode: "str",
  text: "str",
  integer: "int",
  boolean: "bool",
  number: "float",
  double: "float",
  scalar: "float",
  dictionary: "dict",
  mapping: "typing.Mapping",
  iterable: "typing.Iterable",
  iterator: "typing.Iterator",
  sequence: "typing.Sequence",
  generator: "typing.Generator",
  collection: "typing.Collection",
  container: "typing.Collection",
  file: "typing.IO",
  "file-like": "typing.IO",
  ndarray: "numpy.ndarray",
  array: "numpy.ndarray",
  "array-like": "numpy.ndarray",
  array_like: "numpy.ndarray",
};
const FILLERS = /^(?:an?|the|optional|instances? of|one of)\s+|\s+(?:objects?|instances?)$|\.$/i;

/** Takes out roles, backticks and Epytext braces, and leaves the names that they hold. */
function withoutMarkup(text: string): string {
  return text
    .replace(/(?::[\w:]+:)?`+~?([^`<]*?)\s*(?:<~?([^`>]*)>)?`+_*/g, (_, title: string, target?: string) =>
      target && !target.includes("/") ? target : title,
    )
    .replace(
      /\b[LC]\{([^{}<]*?)\s*(?:<([^{}>]*)>)?\}/g,
      (_, title: string, target?: string) => target ?? title,
    )
    .replace(/\s+/g, " ");
}

/** Splits at the sticky pattern `separator`, outside brackets and quotes. */
function split(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  const closers: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    separator.lastIndex = at;
    const found = closers.length === 0 ? separator.exec(text) : null;
    if (found) {
      parts.push(text.slice(start, at));
      start = at + found[0].length;
      at = start - 1;
    } else if (character === closers.at(-1)) closers.pop();
    else if (character in CLOSERS || (/["']/.test(character) && text.includes(character, at + 1)))
      closers.push(CLOSERS[character] ?? character);
  }
  return [...parts, text.slice(start)].map((part) => part.trim()).filter(Boolean);
}

export function informalType(ev: Evaluator, text: string, scope: Scope): Type {
  ev.lower(ev.certaintyOfDocs);
  return text.length > limits.documentedTypeLength
    ? UNKNOWN
    : new Reader(ev, scope).alternatives(withoutMarkup(text), 0);
}

class Reader {
  readonly #ev: Evaluator;
  readonly #scope: Scope;

  constructor(ev: Evaluator, scope: Scope) {
    this.#ev = ev;
    this.#scope = scope;
  }

  alternatives(text: string, depth: number): Type {
    const parts =
      depth > limits.documentedTypeDepth
        ? []
        : split(text, /,? or |,|\|/y).filter((part) => !/^(optional|default\b.*|shape\b.*)$/i.test(part));
    return parts.length === 0 ? UNKNOWN : union(parts.map((part) => this.#one(part, depth + 1)));
  }

  #one(written: string, depth: number): Type {
    const ev = this.#ev;
    let text = written;
    while (FILLERS.test(text)) text = text.replace(FILLERS, "");
    const list = (inner: string): Type[] => split(inner, /,/y).map((part) => this.alternatives(part, depth));
    const quoted = /^(["'])(.*)\1$/.exec(text);
    if (quoted) return literalOf(ev, "str", quoted[2] ?? "", true);
    if (/^-?\d+$/.test(text)) return literalOf(ev, "int", Number(text), true);
    const [, opener, enclosed = ""] = /^([([{])(.*)[)\]}]$/.exec(text) ?? [];
    if (opener === "{")
      return split(enclosed, /:/y).length === 2
        ? standardInstance(ev, "dict", list(split(enclosed, /:/y).join(",")))
        : this.alternatives(enclosed, depth);
    if (opener === "[") return standardInstance(ev, "list", [this.alternatives(enclosed, depth)]);
    if (opener === "(")
      return split(enclosed, /,/y).length > 1
        ? tupleOf(ev, list(enclosed))
        : this.alternatives(enclosed, depth);
    const [, generic, args = ""] = /^([\w.]+)[[(<](.*)[\])>]$/.exec(text) ?? [];
    if (generic) return this.#generic(generic, list(args), args.endsWith("..."));
    const [container = "", ...contents] = split(text, / of | mapping | from /y);
    if (contents.length === 0) return this.#phrase(text);
    const inner = contents.join(" of ");
    if (/^(shape|size|length)\b/.test(inner)) return this.#phrase(container);
    const pair = split(inner, / to | -> |: /y).map((part) => this.alternatives(part, depth));
    const [only] = pair;
    const isMapping = /dict|map/i.test(container);
    const listed =
      pair.length === 1 && only?.kind === "instance" && (isMapping || /tuple$/i.test(container))
        ? (only.items ?? (only.cls.name === "dict" && inner.startsWith("{") ? only.args : undefined))
        : undefined;
    return this.#generic(
      container,
      listed ?? (isMapping && pair.length === 1 ? [UNKNOWN, ...pair] : pair),
      !listed,
    );
  }

  #generic(name: string, args: readonly Slot[], isRepeated: boolean): Type {
    const ev = this.#ev;
    const types = args.map((argument) => force(ev, argument));
    const form = name.replace(/^\w+\./, "").toLowerCase();
    if (form === "optional" || form === "union" || form === "literal")
      return union(form === "optional" ? [...types, NONE] : types);
    if (form === "type" || form === "subclass") return classesOf(union(types));
    const head = this.#phrase(name);
    if (head.kind !== "instance") return head;
    if (canonicalName(head.cls) === "tuple")
      return isRepeated ? { ...head, args: types.slice(0, 1) } : tupleOf(ev, types);
    if (head.cls.name !== "ndarray")
      return hierarchyOf(ev, head.cls).typeParameters.length > 0 ? { ...head, args: types } : head;
    // An array's type arguments are its shape and its dtype, which cannot say that it holds objects of a class.
    const [element] = types;
    const holdsObjects =
      element?.kind === "instance" && !["builtins", "numpy"].includes(element.cls.scope.file.moduleName);
    return holdsObjects ? union([head, standardInstance(ev, "typing.Sequence", [element])]) : head;
  }

  /** A name, or a few words such as `NetworkX graph` of which one is a name. */
  #phrase(text: string): Type {
    const words = text
      .replace(/\(.*/, "")
      .split(" ")
      .map((word) => word.replace(/^\d+-|^[~.]+|[.,:;]+$/g, ""))
      .filter((word) => /^[A-Za-z_][\w.-]*$/.test(word));
    if (words.length > limits.documentedTypeWords) return UNKNOWN;
    for (const word of words.toReversed()) {
      const type = this.#word(word);
      // A phrase says more than the one word that was understood.
      if (!hasUnknown(type)) return words.length > 1 && !isVague(type) ? union([type, UNKNOWN]) : type;
    }
    return UNKNOWN;
  }

  #word(word: string): Type {
    const ev = this.#ev;
    const lower = word.toLowerCase();
    if (lower === "none" || lower === "nonetype") return NONE;
    if (lower === "true" || lower === "false") return standardInstance(ev, "bool");
    if (lower === "object" || lower === "any") return UNKNOWN;
    if (lower === "callable" || lower === "function")
      return { kind: "callable", parameters: [], rest: "any", returns: UNKNOWN };
    const cls = word === "self" ? this.#scope.enclosingClass?.declaration : undefined;
    if (cls) return asAnnotation(ev, { kind: "special-form", name: "Self" }, this.#scope);
    const singular = word.length > 3 && word.endsWith("s") ? [word.slice(0, -1)] : [];
    for (const form of [word, ...singular]) {
      const plain = Object.hasOwn(PLAIN_WORDS, form.toLowerCase())
        ? PLAIN_WORDS[form.toLowerCase()]
        : undefined;
      const capitalized = form.charAt(0).toUpperCase() + form.slice(1);
      const found =
        (form === capitalized || !plain ? this.#named(form) : undefined) ??
        (form === capitalized && plain ? this.#inOwnModule(form) : undefined) ??
        (plain ? this.#named(plain) : undefined) ??
        this.#elsewhere(form) ??
        (form === capitalized ? undefined : this.#inPackage(capitalized));
      if (found && form !== word) ev.lower("likely");
      if (found) return found;
    }
    return UNKNOWN;
  }

  #meaning(value: Type | undefined): Type | undefined {
    const type = value && asAnnotation(this.#ev, value);
    return type && !isVague(type) ? type : undefined;
  }

  /** A name in scope, or a dotted name that need not be imported. */
  #named(name: string): Type | undefined {
    const ev = this.#ev;
    const [first = "", ...rest] = name.split(".");
    const descend = (value: Type | undefined): Type | undefined =>
      this.#meaning(rest.reduce((parent, part) => parent && attributeOf(ev, parent, part), value));
    // A parameter or a method that is named like a class does not hide it.
    const { file, outer } = this.#scope;
    const definitions = definitionsOfName(ev, first, outer.kind === "function" ? outer : file.scope);
    const inScope = definitions.length > 0 ? descend(typeOfDefinitions(ev, definitions)) : undefined;
    if (inScope) return inScope;
    ev.lower("likely");
    return (
      descend(ev.resolver.topLevel(CUSTOMARY_ALIASES.get(first) ?? first, file)) ??
      (rest.length === 0 ? this.#meaning(this.#attributeOfModule(first, first)) : undefined)
    );
  }

  #attributeOfModule(moduleName: string, name: string): Type | undefined {
    const file = standardFile(this.#ev, moduleName);
    return file && typeOfDefinitions(this.#ev, topLevelDefinitions(this.#ev, file, name));
  }

  #inPackage(name: string): Type | undefined {
    const { file } = this.#scope;
    this.#ev.lower("likely");
    const top = this.#ev.resolver.topLevel(file.moduleName.split(".")[0] ?? "", file);
    const found = follow(this.#ev, [
      ...topLevelDefinitions(this.#ev, file, name),
      ...(top ? moduleDefinitions(this.#ev, top, name) : []),
    ]).find(({ kind }) => kind === "class");
    return found && this.#meaning(typeOfDefinitions(this.#ev, [found]));
  }

  /** A class in the package's module of the same name, as `Text` is in `text`. */
  #inOwnModule(name: string): Type | undefined {
    const { file } = this.#scope;
    const cls = libraryClass(this.#ev, file, `${packageOf(file.moduleName)}.${name.toLowerCase()}.${name}`);
    if (cls) this.#ev.lower("likely");
    return cls && instanceOf(cls);
  }

  /** A class that the file does not import: one of `typing`, of the package, or of the project. */
  #elsewhere(name: string): Type | undefined {
    const last = name.slice(name.lastIndexOf(".") + 1);
    if (!/^_?[A-Z]/.test(last)) return undefined;
    const known =
      this.#inPackage(last) ??
      this.#inOwnModule(last) ??
      this.#meaning(this.#attributeOfModule("typing", last)) ??
      this.#meaning(this.#attributeOfModule("pathlib", last));
    const [cls] = known || this.#scope.file.isLibrary ? [] : classesNamed(this.#ev, this.#scope.file, last);
    return known ?? (cls && { kind: "instance", cls, args: [] });
  }
}
