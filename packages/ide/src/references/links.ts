/** Entities that must keep one name though neither inherits it from the other. */
import { basename } from "node:path";
import { bodyOf, nodesAt, offsetsOfWord, ownMember } from "@pylair/inference";
import { attributeMeaning } from "./attributes.ts";
import { canBeNamed, classOf } from "./entities.ts";
import { forwardingCalls, parametersOf } from "./keywords.ts";
import type { Search } from "./search.ts";
import { visitSites } from "./sites.ts";
import type { Sweep, Work } from "./sweep.ts";

export function* linkCompanions(sweep: Sweep, search: Search): Work<void> {
  const { entities, family, name } = search;
  for (const entity of [...entities.byKey.values()]) {
    const { analysis } = sweep;
    const isConstructor = entity.kind === "parameter" && /\.__(init|new)__$/.test(entity.holder);
    const cls =
      !entity.isInstalled && (isConstructor || entity.kind === "member")
        ? classOf(analysis, entity)
        : undefined;
    if (!cls) continue;
    const metaclass = analysis.metaclassOf(cls);
    // One call of a class gives its keywords to both constructors.
    const constructors = (isConstructor ? ["__init__", "__new__"] : []).flatMap((method) => {
      const found = analysis
        .mro(cls)
        .map((owner) => ownMember(owner, method))
        .find(Boolean);
      return (found?.declarations ?? []).flatMap((declaration) =>
        declaration.kind === "function" ? bodyOf(declaration).parameters : [],
      );
    });
    // What a metaclass sets on `cls` is a member of the classes that it makes.
    const setters = (entity.kind === "member" && metaclass ? analysis.mro(metaclass) : []).filter(
      (owner) =>
        !owner.scope.file.isLibrary &&
        ownMember(owner, name)?.declarations.some(({ scope }) => scope.kind === "function"),
    );
    const companions = [
      ...constructors
        .filter((parameter) => parameter.name === name && canBeNamed(parameter))
        .map((parameter) => entities.of(analysis, parameter)),
      ...setters.map((owner) => entities.member(analysis, owner)),
    ];
    family.link([entity, ...companions].map(({ key }) => key));
  }
  if (family.all("member").length + family.all("parameter").length > 0)
    yield* linkUnpackedKeys(sweep, search);
  if (family.all("global").length > 0) yield* linkReExports(sweep, search);
}

/** In an `__init__.py`, `load = core.load` and `load = cached(core.load)` offer it again, as an import would. */
function* linkReExports(sweep: Sweep, { name, family, matches, occurrences }: Search): Work<void> {
  const candidates = matches.filter(
    ({ form, path }) => form === "attribute" && basename(path) === "__init__.py",
  );
  yield* visitSites(sweep, candidates, ({ nodes, place }) => {
    const [, , holder, outer, top] = nodes;
    const [statement, module] =
      holder?.kind === "Call" && holder.func !== nodes[1] ? [outer, top] : [holder, outer];
    const [target] = statement?.kind === "Assign" && module?.kind === "Module" ? statement.targets : [];
    if (target?.kind !== "Name" || target.id !== name) return;
    const offered = occurrences.find(({ path, start }) => path === place.path && start === target.start);
    family.link([...place.entities, ...(offered?.entities ?? [])].map(({ key }) => key));
  });
}

/** With `**options: Unpack[Options]`, a key of `Options` is also the parameter that `options` is passed on to. */
function* linkUnpackedKeys(sweep: Sweep, { entities, family }: Search): Work<void> {
  yield* sweep.files(sweep.analysis.pathsMentioning("Unpack"), (file) => {
    const { analysis } = sweep;
    const reader = { analysis, file, entities, skipped: new Set<never>() };
    for (const start of offsetsOfWord(file.text, "Unpack")) {
      const written = nodesAt(file, start).find((node) => node.kind === "Parameter");
      const [parameter] =
        (written?.category === "var-keyword" &&
          analysis.referenceAt(file, written.name.start)?.definitions) ||
        [];
      const owner = parameter?.kind === "parameter" ? parameter.scope.declaration : undefined;
      if (!parameter || owner?.kind !== "function") continue;
      const options = analysis.typeOfDefinitions([parameter]);
      if (!analysis.dictKeys(options).some((key) => key.name === entities.name)) continue;
      const takers = forwardingCalls(analysis.writtenSignature(owner)).flatMap(
        (call) => parametersOf(reader, analysis.typeOf(file, call.func)).entities,
      );
      family.link([...attributeMeaning(reader, options).entities, ...takers].map(({ key }) => key));
    }
  });
}
