import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeSource, type Node, walk } from "../../src/index.ts";

export interface Answer {
  error?: string;
  compileError?: string;
  nodes?: string[];
}

export function askPython(python: string, texts: string[], ...flags: string[]): Answer[] {
  const output = execFileSync(python, ["-I", join(import.meta.dirname, "oracle.py"), ...flags], {
    input: texts.map((text) => `${JSON.stringify(text)}\n`).join(""),
    encoding: "utf8",
    maxBuffer: 2 ** 29,
  });
  return output
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

export function libraryOf(python: string) {
  const script = "import os, sys; print(sys.version_info[1], os.path.dirname(os.__file__))";
  const [, minor, folder] =
    /(\d+) (.*)/.exec(execFileSync(python, ["-I", "-c", script], { encoding: "utf8" })) ?? [];
  return { minor: Number(minor), folder };
}

export function sourcesIn(folder: string) {
  const paths = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !/^(site|dist)-packages$/.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return paths.flatMap((entry): { path: string; text: string }[] => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return sourcesIn(path);
    return entry.isFile() && /\.pyi?$/.test(path)
      ? [{ path, text: decodeSource(readFileSync(path)).text }]
      : [];
  });
}

// biome-ignore format: a table
const OPERATORS = {
  "+": "Add", "-": "Sub", "*": "Mult", "@": "MatMult", "/": "Div", "//": "FloorDiv", "%": "Mod", "**": "Pow",
  "<<": "LShift", ">>": "RShift", "|": "BitOr", "^": "BitXor", "&": "BitAnd", and: "And", or: "Or",
  "==": "Eq", "!=": "NotEq", "<": "Lt", "<=": "LtE", ">": "Gt", ">=": "GtE",
  is: "Is", "is not": "IsNot", in: "In", "not in": "NotIn",
};
const UNARY = { "+": "UAdd", "-": "USub", "~": "Invert", not: "Not" };
const UNLISTED =
  /^(Module|Identifier|Parameter|TypeParam|WithItem|MatchCase|DictItem|Comprehension|FormattedValue)$/;

function label(node: Node) {
  if (node.kind === "String") return `String ${node.isBytes ? "b" : ""}${node.value}`;
  if (node.kind === "Number") return `Number ${node.type}`;
  if (node.kind === "Constant") return `Constant ${node.value}`;
  if (node.kind === "Name") return `Name ${node.id}`;
  if (node.kind === "Attribute") return `Attribute ${node.attr.id}`;
  if (node.kind === "UnaryOp") return `UnaryOp ${UNARY[node.op]}`;
  if (node.kind === "Compare") return `Compare ${node.ops.map((op) => OPERATORS[op]).join(" ")}`;
  if ("op" in node) return `${node.kind} ${OPERATORS[node.op]}`;
  return "isAsync" in node && node.isAsync ? `Async${node.kind}` : node.kind;
}

/** The nodes that only one of the two trees has, in the oracle's notation. */
export function differences(module: Node, expected: string[], minor: number) {
  const ours: string[] = [];
  walk(module, (node) => {
    if (!UNLISTED.test(node.kind)) ours.push(`${node.start} ${node.end} ${label(node)}`);
    const isSingleton = node.kind === "MatchValue" && node.value.kind === "Constant";
    return !isSingleton && (node.kind !== "JoinedStr" || minor >= 12);
  });
  const theirs = new Set(expected);
  const extra = ours.filter((node) => !theirs.delete(node));
  // `\N{…}` is left unresolved, so only the range of such a string can agree.
  const named = extra.filter((node) => node.includes("\\N{")).map((node) => node.split(" ", 3).join(" "));
  const all = [...extra.map((node) => `+ ${node}`), ...[...theirs].map((node) => `- ${node}`)];
  return named.reduce((rest, start) => {
    const pair = rest.filter((line) => line.startsWith(start, 2));
    return pair.length === 2 ? rest.filter((line) => !pair.includes(line)) : rest;
  }, all);
}
