/**
 * Renames sampled definitions in a copy of a real package. After each, the changed files must compile and renaming
 * back must restore every byte. The renames are left in place, so one run of the package's tests checks them all.
 * Exits with 1 on any failure. A refusal is none, and is counted by its reason.
 *
 *   rename.ts [--count N] [--seed N] [--python PATH] [--no-tests] [--keep] [--verbose] [FOLDER [-- PYTEST ARGUMENT…]]
 */
import { readFileSync } from "node:fs";
import { rename, type WorkspaceChange } from "@pylair/ide";
import { forEachChild, type Node, parse, type Range } from "@pylair/parser";
import {
  applyEdits,
  bySize,
  compileErrors,
  count,
  finish,
  isVerbose,
  newTestFailures,
  paths,
  pick,
  program,
  report,
  save,
  shortPath,
} from "./rename-setup.ts";

const KINDS = ["function", "class", "method", "attribute", "parameter", "global", "local"] as const;
type Kind = (typeof KINDS)[number];
const SUFFIX = /_renamed\d+/g;

function definitionsIn(text: string, wanted: Kind): (Range & { id: string })[] {
  const found: (Range & { id: string })[] = [];
  const visit = (node: Node, around: Node): void => {
    const add = (kind: Kind, name: Range & { id: string }): void => {
      // Renaming a test proves little, and special names and the hooks of pytest are always refused.
      if (
        kind === wanted &&
        !/^(__.*__|_|self|cls|test.*|Test.*|(setup|teardown)_.*|.*_renamed\d+)$/.test(name.id)
      )
        found.push(name);
    };
    if (node.kind === "FunctionDef") add(around.kind === "ClassDef" ? "method" : "function", node.name);
    if (node.kind === "ClassDef") add("class", node.name);
    if (node.kind === "Parameter") add("parameter", node.name);
    for (const target of node.kind === "Assign"
      ? node.targets
      : node.kind === "AnnAssign"
        ? [node.target]
        : []) {
      if (
        target.kind === "Attribute" &&
        text.startsWith("self.", target.start) &&
        target.value.kind === "Name"
      )
        add("attribute", target.attr);
      if (target.kind === "Name")
        add(around.kind === "Module" ? "global" : around.kind === "ClassDef" ? "attribute" : "local", target);
    }
    forEachChild(node, (child) =>
      visit(child, node.kind === "FunctionDef" || node.kind === "ClassDef" ? node : around),
    );
  };
  const { module } = parse(text);
  visit(module, module);
  return found;
}

const weighted = bySize(paths);

function sample(kind: Kind): { path: string; start: number; name: string } {
  for (let tries = 0; tries < 10_000; tries++) {
    const path = pick(weighted) ?? "";
    const found = pick(definitionsIn(readFileSync(path, "utf8"), kind));
    if (found) return { path, start: found.start, name: found.id };
  }
  throw new Error(`The package has no ${kind} left to rename.`);
}

const textsAfter = ({ edits }: WorkspaceChange): Map<string, string> =>
  new Map([...edits].map(([path, list]) => [path, applyEdits(readFileSync(path, "utf8"), list)]));

const failures: string[] = [];
const compiled: [string, string][] = [];
const refusals = new Map<string, number>();
const tally = Object.fromEntries(KINDS.map((kind) => [kind, { renamed: 0, refused: 0, edits: 0 }]));

for (let index = 0; index < count; index++) {
  const kind = KINDS[index % KINDS.length] ?? "function";
  const { path, start, name } = sample(kind);
  const label = `${kind} ${name} in ${shortPath(path)}`;
  const row = tally[kind] ?? { renamed: 0, refused: 0, edits: 0 };
  const result = finish(rename(program, path, start, `${name}_renamed${index}`));
  if ("refused" in result) {
    const reason = result.refused.replace(/`[^`]*`|"\w*"|\S+:\d+( and \d+ other places?)?/g, "…");
    refusals.set(reason, (refusals.get(reason) ?? 0) + 1);
    row.refused++;
    if (isVerbose) console.log(`${label}: ${result.refused}`);
    continue;
  }
  row.renamed++;
  row.edits += [...result.edits.values()].flat().length;
  const before = new Map([...result.edits.keys()].map((each) => [each, readFileSync(each, "utf8")]));
  for (const [each, text] of textsAfter(result)) {
    save(each, text);
    compiled.push([`${label}: ${shortPath(each)}`, text]);
  }
  const earlier = (result.edits.get(path) ?? []).filter((edit) => edit.start < start);
  const shift = earlier.reduce((sum, edit) => sum + edit.text.length - name.length, 0);
  const back = finish(rename(program, path, start + shift, name));
  const restored = "refused" in back ? undefined : textsAfter(back);
  const differing = [...new Set([...before.keys(), ...(restored?.keys() ?? [])])].filter(
    (each) => restored?.get(each) !== before.get(each),
  );
  if ("refused" in back) failures.push(`${label}: renaming back is refused: ${back.refused}`);
  else if (differing.length > 0) failures.push(`${label}: renaming back changes ${differing.map(shortPath)}`);
}

console.table(tally);
for (const [reason, times] of [...refusals].sort((a, b) => b[1] - a[1])) console.log(`${times} × ${reason}`);
report([...failures, ...compileErrors(compiled), ...newTestFailures((name) => name.replace(SUFFIX, ""))]);
