/**
 * Which import suits how a file uses a missing name. `urllib.parse.quote` needs `import urllib.parse`,
 * `datetime.now()` the class and not the module, and `time(12, 30)` another `time` than `time()` does.
 */
import { type Analysis, nodesAt, offsetsOfWord, type SourceFile, type Type } from "@pylair/inference";
import type { Call } from "@pylair/parser";
import { argumentProblems } from "../checks/argument-problems.ts";
import type { ImportCandidate } from "./candidates.ts";

/** Further places that spell the name are not looked at. */
const MAX_USES = 50;

const Fit = { sure: 0, possible: 1, none: 2 } as const;

interface Use {
  /** What is taken from the name, in turn. */
  readonly attributes: readonly string[];
  /** The call of the last of them. */
  readonly call: Call | undefined;
}

/** The ways to import the name at `offset`, best first. One way is several imports if it needs several submodules. */
export function fittingImports(
  analysis: Analysis,
  file: SourceFile,
  { name, offset }: { readonly name: string; readonly offset: number },
  candidates: readonly ImportCandidate[],
): ImportCandidate[][] {
  const others = offsetsOfWord(file.text, name).slice(0, MAX_USES);
  const uses = [
    offset,
    ...others.filter((other) => other !== offset && isMissingAt(analysis, file, other)),
  ].map((at) => useAt(file, at));
  const rated = withNamesakes(analysis, file, candidates).map((candidate) => {
    const trials = uses.map((use) => tryUse(analysis, file, candidate, use));
    const submodules = [...new Set(trials.flatMap(({ submodule }) => submodule ?? []))].sort();
    const imports = submodules.map((submodule) => ({ ...candidate, statement: `import ${submodule}` }));
    return {
      imports: imports.length > 0 ? imports : [candidate],
      fitHere: trials[0]?.fit,
      fitAnywhere: Math.max(...trials.map(({ fit }) => fit)),
    };
  });
  const fitting = rated.filter(({ fitHere }) => fitHere !== Fit.none);
  return (fitting.length > 0 ? fitting : rated)
    .sort((a, b) => a.fitAnywhere - b.fitAnywhere)
    .map(({ imports }) => imports);
}

/** Whether the word at `offset` is a name that nothing defines. */
export function isMissingAt(analysis: Analysis, file: SourceFile, offset: number): boolean {
  const reference = analysis.referenceAt(file, offset);
  return reference?.role === "name" && reference.definitions.length === 0;
}

function useAt(file: SourceFile, offset: number): Use {
  const nodes = nodesAt(file, offset);
  const attributes: string[] = [];
  for (let link = nodes[1]; link?.kind === "Attribute"; link = nodes[attributes.length + 1])
    attributes.push(link.attr.id);
  const [reference, call] = nodes.slice(attributes.length);
  return { attributes, call: call?.kind === "Call" && call.func === reference ? call : undefined };
}

/** `glob("*")` and `datetime.now()` mean what the module of that name holds under its own name. That follows it. */
function withNamesakes(
  analysis: Analysis,
  file: SourceFile,
  candidates: readonly ImportCandidate[],
): readonly ImportCandidate[] {
  const plain = candidates.find(({ name, statement }) => statement === `import ${name}`);
  const module = plain && analysis.module(plain.name, file);
  if (!plain || !module || analysis.attributeDefinitions(module, plain.name).length === 0) return candidates;
  const { name } = plain;
  const namesake = { ...plain, module: name, statement: `from ${name} import ${name}` };
  const before = candidates.slice(0, candidates.indexOf(plain));
  if (before.some((other) => other.module === name)) return candidates;
  return [
    ...before,
    plain,
    namesake,
    ...candidates.slice(before.length + 1).filter((other) => other.module !== name),
  ];
}

function tryUse(
  analysis: Analysis,
  file: SourceFile,
  candidate: ImportCandidate,
  { attributes, call }: Use,
): { fit: number; submodule?: string | undefined } {
  const [, imported = "", alias] = /^import (\S+)( as )?/.exec(candidate.statement) ?? [];
  const module = analysis.module(candidate.module || imported, file);
  let type: Type | undefined =
    module && candidate.module ? analysis.attributeType(module, candidate.name) : module;
  let submodule: string | undefined;
  for (const name of attributes) {
    const found = type && analysis.lookUpMember(type, name);
    if (found?.kind !== "found")
      return { fit: found?.kind === "absent" ? Fit.none : Fit.possible, submodule };
    // A submodule that its package does not bind is there only once it has been imported.
    const [definition] = found.definitions;
    if (definition?.kind === "module" && imported && !alias) submodule = definition.name;
    type = found.type;
  }
  if (!call || !type) return { fit: Fit.sure, submodule };
  if (type.kind === "module") return { fit: Fit.none, submodule };
  const signatures = analysis.signatures(type);
  const isRefused =
    signatures.length > 0 && signatures.every((signature) => argumentProblems(signature, call).length > 0);
  // The arguments may be half written.
  return { fit: isRefused ? Fit.possible : Fit.sure, submodule };
}
