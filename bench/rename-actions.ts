/**
 * Applies code actions at seeded places in a copy of a real package, one on top of another. Each result must compile,
 * and the package's tests must then pass as they did. It takes the arguments of `rename.ts`.
 */
import { readFileSync } from "node:fs";
import { codeActions } from "@pylair/ide";
import { type Node, parse, type Range, walk } from "@pylair/parser";
import {
  applyEdits,
  bySize,
  compileErrors,
  count,
  isVerbose,
  newTestFailures,
  paths,
  pick,
  program,
  report,
  save,
  shortPath,
} from "./rename-setup.ts";

const isExpression = ({ kind }: Node): boolean =>
  /^(Call|BinOp|BoolOp|Compare|Attribute|Subscript|IfExp|Lambda|Tuple|Dict|\w+Comp|GeneratorExp)$/.test(kind);

/** A run of up to four statements in a node's body. */
function statementsIn(node: Node): Range | undefined {
  const body = "body" in node && Array.isArray(node.body) ? node.body : [];
  const from = pick([...body.keys()]) ?? 0;
  const run: readonly Range[] = body.slice(from, from + (pick([1, 2, 3, 4]) ?? 1));
  return run[0] && { start: run[0].start, end: run.at(-1)?.end ?? run[0].end };
}

const assignsVariable = (node: Node): boolean => node.kind === "Assign" && node.targets[0]?.kind === "Name";

const cursorAt = ({ start }: Range): Range => ({ start, end: start });

/** For each trial, the title that it looks for and where in a node it asks. */
const TRIALS: Record<string, readonly [RegExp, (node: Node) => Range | undefined]> = {
  "extract variable": [/^Extract variable/, (node) => (isExpression(node) ? node : undefined)],
  "extract an expression": [/^Extract (function|method)/, (node) => (isExpression(node) ? node : undefined)],
  "extract statements": [/^Extract (function|method)/, statementsIn],
  "inline variable": [/^Inline/, (node) => (assignsVariable(node) ? cursorAt(node) : undefined)],
  "organize imports": [/^Organize/, (node) => (node.kind === "Module" ? cursorAt(node) : undefined)],
  "add a docstring": [/^Add a/, (node) => (node.kind === "FunctionDef" ? cursorAt(node) : undefined)],
  "convert a docstring": [/^Convert/, (node) => (node.kind === "FunctionDef" ? cursorAt(node) : undefined)],
};

// A change to the tests themselves could hide a failure.
const weighted = bySize(
  paths.filter((path) => !/(^|\/)(tests?|docs?|examples|scripts)\//.test(shortPath(path))),
);
const compiled: [string, string][] = [];
const tally: Record<string, { asked: number; offered: number }> = {};

for (let index = 0; index < count; index++) {
  for (const [name, [title, rangeIn]] of Object.entries(TRIALS)) {
    const path = pick(weighted) ?? "";
    const text = readFileSync(path, "utf8");
    const ranges: Range[] = [];
    walk(parse(text).module, (node) => ranges.push(...[rangeIn(node) ?? []].flat()));
    const range = pick(ranges);
    const analysis = program.analyze();
    const file = analysis.file(path);
    if (!range || !file) continue;
    const names = { variableName: `variable_${index}`, functionName: `function_${index}` };
    const action = pick(codeActions(analysis, file, range, names).filter((each) => title.test(each.title)));
    const { asked, offered } = tally[name] ?? { asked: 0, offered: 0 };
    tally[name] = { asked: asked + 1, offered: offered + Number(action !== undefined) };
    const label = `${name} ${index} in ${shortPath(path)}`;
    if (isVerbose && !action)
      console.log(`Not offered: ${label}: ${JSON.stringify(file.textOf(range).slice(0, 150))}`);
    if (!action) continue;
    const changed = applyEdits(text, action.edits);
    save(path, changed);
    compiled.push([label, changed]);
  }
}

console.table(tally);
report([...compileErrors(compiled), ...newTestFailures()]);
