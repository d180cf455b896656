import { type Analysis, nodesAt, type SourceFile, type Type } from "@pylair/inference";
import type { ImportCandidate } from "./candidates.ts";

/**
 * The candidates that suit how the name at `offset` is used, before those that may. `urllib.parse.quote` needs
 * `import urllib.parse`, and `datetime.now()` the class and not the module.
 */
export function fittingUse(
  analysis: Analysis,
  file: SourceFile,
  offset: number,
  candidates: readonly ImportCandidate[],
): ImportCandidate[] {
  const nodes = nodesAt(file, offset);
  const attributes: string[] = [];
  for (let link = nodes[1]; link?.kind === "Attribute"; link = nodes[attributes.length + 1])
    attributes.push(link.attr.id);
  const [reference, call] = nodes.slice(attributes.length);
  const isCalled = call?.kind === "Call" && call.func === reference;
  // `glob("*")` and `datetime.now()` mean what the module of that name holds under its own name.
  const namesakes = candidates.flatMap((candidate): ImportCandidate[] => {
    const { name, module, statement } = candidate;
    const own = statement === `import ${name}` ? analysis.module(name, file) : undefined;
    const isListed = candidates.some((other) => other.module === name);
    const isThere = module === "" && own && !isListed && analysis.attributeDefinitions(own, name).length > 0;
    return isThere ? [{ ...candidate, module: name, statement: `from ${name} import ${name}` }] : [];
  });
  const rated = [...candidates, ...namesakes].map((candidate) => {
    const [, imported = "", alias] = /^import (\S+)( as )?/.exec(candidate.statement) ?? [];
    const module = analysis.module(candidate.module || imported, file);
    let type: Type | undefined =
      module && candidate.module ? analysis.attributeType(module, candidate.name) : module;
    let { statement } = candidate;
    for (const name of attributes) {
      const found = type && analysis.lookUpMember(type, name);
      if (found?.kind !== "found") return { candidate, misfit: found?.kind === "absent" ? 2 : 1 };
      // A submodule that its package does not bind is there only once it has been imported.
      const [definition] = found.definitions;
      if (definition?.kind === "module" && imported && !alias) statement = `import ${definition.name}`;
      type = found.type;
    }
    return { candidate: { ...candidate, statement }, misfit: isCalled && type?.kind === "module" ? 2 : 0 };
  });
  const best = Math.min(...rated.map(({ misfit }) => misfit));
  return rated
    .filter(({ misfit }) => misfit < 2 || best === 2)
    .sort((a, b) => a.misfit - b.misfit)
    .map(({ candidate }) => candidate);
}
