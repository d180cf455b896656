/** Nunjucks, with the Python behaviour that templates written for Jinja count on. */

import { displayWidth } from "@pylair/docstring";
import nunjucks from "nunjucks";
import { escapeRst } from "../write/rst-text.ts";

/** A node of a template's syntax tree. `fields` names its properties. */
interface TemplateNode {
  readonly typename: string;
  readonly lineno: number;
  readonly colno: number;
  readonly fields: readonly string[];
  [field: string]: unknown;
}

type NodeClass = new (lineno: number, colno: number, ...fields: unknown[]) => TemplateNode;

/** What nunjucks exports for extensions, which its type declarations leave out. */
interface Internals {
  readonly nodes: Record<"Filter" | "Symbol" | "NodeList" | "If" | "Group" | "InlineIf", NodeClass>;
  readonly parser: { parse: (...args: unknown[]) => TemplateNode };
  readonly runtime: { memberLookup: (value: unknown, key: unknown, ...rest: unknown[]) => unknown };
  installJinjaCompat(): () => void;
}

const internals = nunjucks as unknown as Internals;

const isNode = (value: unknown): value is TemplateNode =>
  typeof value === "object" && value !== null && "typename" in value;

function isTruthy(value: unknown): boolean {
  return typeof value === "object" && value !== null && !(value instanceof String)
    ? Object.keys(value).length > 0
    : Boolean(value);
}

const FILTERS: Record<string, (...args: never[]) => unknown> = {
  escape: (text: unknown) => escapeRst(String(text)),
  e: (text: unknown) => escapeRst(String(text)),
  underline: (title: unknown, line = "=") => `${title}\n${line.repeat(displayWidth(String(title)))}`,
  _truth: isTruthy,
  _add: (a: number | unknown[], b: number) => (Array.isArray(a) ? a.concat(b) : a + b),
  _multiply: (a: string | number, b: string | number) =>
    typeof a === "string" ? a.repeat(Number(b)) : typeof b === "string" ? b.repeat(a) : a * b,
};

const STRING_METHODS: Record<string, (text: string, ...args: never[]) => unknown> = {
  startswith: (text, start: string | string[]) => [start].flat().some((choice) => text.startsWith(choice)),
  endswith: (text, end: string | string[]) => [end].flat().some((choice) => text.endsWith(choice)),
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  strip: (text) => text.trim(),
  join: (text, items: unknown[]) => items.join(text),
  replace: (text, old: string, by: string) => text.split(old).join(by),
  count: (text, part: string) => text.split(part).length - 1,
  split: (text, by?: string, most?: number) => {
    const parts = by ? text.split(by) : text.split(/\s+/).filter(Boolean);
    return most === undefined || most >= parts.length
      ? parts
      : [...parts.slice(0, most), parts.slice(most).join(by ?? " ")];
  },
  rsplit: (text, by: string, most?: number) => {
    const parts = text.split(by);
    return !most || most >= parts.length ? parts : [parts.slice(0, -most).join(by), ...parts.slice(-most)];
  },
};

/** In Python an empty list is false, `+` joins lists, `*` repeats text, and a `for` can have a condition. */
function asPython(node: TemplateNode): TemplateNode {
  const make = (kind: keyof Internals["nodes"], ...fields: unknown[]): TemplateNode =>
    new internals.nodes[kind](node.lineno, node.colno, ...fields);
  const call = (name: string, ...args: unknown[]): TemplateNode =>
    make("Filter", make("Symbol", name), make("NodeList", args));
  const convert = (value: unknown): unknown =>
    isNode(value) ? asPython(value) : Array.isArray(value) ? value.map(convert) : value;

  const { arr: items } = node;
  if (node.typename === "For" && isNode(items) && items.typename === "InlineIf" && !items.else_) {
    node.arr = items.body;
    node.body = make("NodeList", [make("If", items.cond, node.body, null)]);
  }
  for (const field of node.fields) node[field] = convert(node[field]);
  const { typename, left, right } = node;
  if (typename === "If" || typename === "InlineIf") node.cond = call("_truth", node.cond);
  if (typename === "Not") node.target = call("_truth", node.target);
  if (typename === "Add" || typename === "Mul")
    return call(typename === "Add" ? "_add" : "_multiply", left, right);
  if (typename !== "And" && typename !== "Or") return node;
  const branches = typename === "And" ? [right, left] : [left, right];
  return make("Group", [make("InlineIf", call("_truth", left), ...branches)]);
}

/** Nunjucks can be changed only globally, so the changes last for one call. */
function withPythonBehaviour<T>(action: () => T): T {
  const { parser, runtime } = internals;
  const { parse } = parser;
  const uninstall = internals.installJinjaCompat();
  const { memberLookup } = runtime;
  parser.parse = (...args) => asPython(parse(...args));
  runtime.memberLookup = (value, key, ...rest) => {
    const isText = typeof value === "string";
    const method =
      isText && typeof key === "string" && Object.hasOwn(STRING_METHODS, key) && STRING_METHODS[key];
    if (method) return (...args: never[]) => method(value, ...args);
    // A slice comes as its start, end and step.
    if (rest.length === 2) {
      const part = memberLookup(isText ? [...value] : value, key, ...rest);
      return isText && Array.isArray(part) ? part.join("") : part;
    }
    if ((isText || Array.isArray(value)) && typeof key === "number") return value.at(key);
    return memberLookup(value, key, ...rest);
  };
  try {
    return action();
  } finally {
    parser.parse = parse;
    uninstall();
  }
}

export type Render = (name: string, variables: object) => string;

/** `read` gives the text of a template, or undefined if there is none of that name. */
export function newRenderer(read: (name: string) => string | undefined): Render {
  const getSource = (path: string): nunjucks.LoaderSource => {
    const src = read(path);
    if (src === undefined) throw new Error(`there is no template ${path}`);
    return { src, path, noCache: false };
  };
  const environment = new nunjucks.Environment({ getSource }, { autoescape: false });
  for (const [name, filter] of Object.entries(FILTERS)) environment.addFilter(name, filter as () => unknown);
  environment.addGlobal("_", (text: string) => text);
  return (name, variables) => withPythonBehaviour(() => environment.render(name, variables));
}
