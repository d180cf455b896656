import { posix } from "node:path";
import { importsIn, type SourceFile } from "./import-rules.ts";

/** The engine's layers, lowest first. A folder imports code from its own layer and from those before it. */
const LAYERS = [
  ["files", "binding", "modules", "types", "evaluator.ts", "limits.ts", "host.ts"],
  ["evaluation", "calls", "classes", "frameworks"],
];
/** What the rest of the code may import from `frameworks/`. */
const FRAMEWORK_INTERFACE = ["dispatch.ts", "framework.ts"];
/** Lists of popular modules, which say nothing about how any of them works. */
const POPULAR_MODULES =
  /\/(modules\/customary-aliases|imports\/conventions|completion\/(ranking|order\/counts))\.ts$/;

function layerOf(path: string): number {
  const index = LAYERS.findIndex((folders) => folders.includes(path.split("/")[2] ?? ""));
  return index < 0 ? LAYERS.length : index;
}

function importProblem(from: string, to: string, isType: boolean): string | undefined {
  const [[, , ownFolder, own = ""], [, , folder, target = ""]] = [from.split("/"), to.split("/")];
  if (folder === "frameworks" && !FRAMEWORK_INTERFACE.includes(target)) {
    const mayImport =
      target === "registry.ts" ? own === "dispatch.ts" : own === "registry.ts" || own === target;
    if (ownFolder !== "frameworks" || !mayImport) return "is reached through frameworks/dispatch.ts";
  }
  if (isType) return undefined;
  if (ownFolder === "types" && folder === "evaluator.ts") return "evaluates, and types are data";
  return layerOf(to) > layerOf(from) ? "is in a higher layer" : undefined;
}

/** What breaks the engine's design. `frameworks` are the names of those in its registry. */
export function engineProblems(
  { path, text }: Pick<SourceFile, "path" | "text">,
  frameworks: readonly string[],
): string[] {
  const [owner, , folder] = path.split("/");
  const code = text.replace(/\/\*[\s\S]*?\*\/|(?<=^|\s)\/\/.*/g, "");
  const problems: string[] = [];
  for (const { specifier, isType } of owner === "inference" ? importsIn(text) : []) {
    const problem =
      specifier.startsWith(".") && importProblem(path, posix.join(posix.dirname(path), specifier), isType);
    if (problem) problems.push(`imports ${specifier}, which ${problem}`);
  }
  if ((owner === "inference" || owner === "ide") && folder !== "frameworks" && !POPULAR_MODULES.test(path)) {
    const named = frameworks.filter((name) => new RegExp(`(?<![a-z])${name}(?![a-z])`, "i").test(code));
    problems.push(...named.map((name) => `names ${name}, which only its file in frameworks/ may`));
  }
  if (owner !== "inference" && /\.bindings\b/.test(code))
    problems.push("reads a scope's bindings, which are the engine's own");
  if (owner === "inference" && folder !== "files" && /\.slice\(0, limits\./.test(code))
    problems.push("cuts a list without lowering the answer's certainty: use Evaluator.cut");
  return problems.map((problem) => `${path}: ${problem}`);
}
