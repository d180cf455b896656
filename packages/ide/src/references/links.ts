/** Entities that must keep one name though neither inherits it from the other. */
import { basename } from "node:path";
import { bodyOf, ownMember } from "@pylair/inference";
import { attributeMeaning } from "./attributes.ts";
import { canBeNamed, classOf, holderOf, isDictKey } from "./entities.ts";
import { parametersOf, spreadsIn } from "./keywords.ts";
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
  linkStubs(search);
  if (family.all("parameter").length > 0) linkRegistered(sweep, search);
  if (family.all("member").length + family.all("parameter").length > 0) yield* linkSpreadKeys(sweep, search);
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

/** A package's stubs may declare a class in another module than the one that has its code. */
function linkStubs({ entities, family }: Search): void {
  const held = [...entities.byKey.values()].filter(
    ({ kind, isInstalled }) => (kind === "member" || kind === "parameter") && !isInstalled,
  );
  for (const stub of held.filter(({ path }) => path.endsWith(".pyi"))) {
    const twins = held.filter(({ kind, holder }) => kind === stub.kind && holder === stub.holder);
    family.link(twins.map(({ key }) => key));
  }
}

/** What `@show.register` adds gets the keywords that `show` is called with. */
function linkRegistered({ analysis }: Sweep, { entities, family, name }: Search): void {
  for (const entity of [...entities.byKey.values()]) {
    const holder =
      entity.kind === "parameter" && !entity.isInstalled ? holderOf(analysis, entity) : undefined;
    if (holder?.kind !== "function") continue;
    const generics = holder.definition.decorators.flatMap((decorator) => {
      const callee = decorator.kind === "Call" ? decorator.func : decorator;
      if (callee.kind !== "Attribute" || callee.attr.id !== "register") return [];
      return analysis.follow(analysis.referenceAt(holder.scope.file, callee.value.end)?.definitions ?? []);
    });
    const parameters = generics.flatMap((generic) =>
      generic.kind === "function" ? bodyOf(generic).parameters : [],
    );
    const namesakes = parameters.filter((parameter) => parameter.name === name && canBeNamed(parameter));
    family.link([entity.key, ...namesakes.map((parameter) => entities.of(analysis, parameter).key)]);
  }
}

/** In `f(**options)`, where `options` is a typed dict, its key is also the parameter of `f`. */
function* linkSpreadKeys(sweep: Sweep, { entities, family }: Search): Work<void> {
  const known = [...entities.byKey.values()];
  if (!known.some((entity) => isDictKey(sweep.analysis, entity))) return;
  const callees = known.flatMap(({ kind, holder }) =>
    kind === "parameter" || kind === "member" ? holder.split(".") : [],
  );
  const paths = ["Unpack", ...new Set(callees)].flatMap((word) => sweep.analysis.pathsMentioning(word));
  yield* sweep.files(paths, (file) => {
    const { analysis } = sweep;
    const reader = { analysis, file, entities, skipped: new Set<never>() };
    for (const [spread, call] of spreadsIn(file)) {
      if (spread?.kind !== "Keyword" || call?.kind !== "Call") continue;
      const options = analysis.typeOf(file, spread.value);
      if (!analysis.dictKeys(options).some((key) => key.name === entities.name && key.declaration)) continue;
      const takers = parametersOf(reader, analysis.typeOf(file, call.func)).entities;
      family.link([...attributeMeaning(reader, options).entities, ...takers].map(({ key }) => key));
    }
  });
}
