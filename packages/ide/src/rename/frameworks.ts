import {
  type Analysis,
  assignedValue,
  type ClassDeclaration,
  isNamed,
  lastName,
  membersOf,
  ownMember,
  packageOf,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Expression, type Node, walk } from "@pylair/parser";
import { isConstantName } from "../declarations.ts";
import { classKey, type Entity, isMangled } from "../references/entities.ts";
import type { Search } from "../references/search.ts";
import { filterSites } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { templatesOf } from "./computed-names.ts";
import { findInstalledReader } from "./libraries.ts";
import { refuse, where, whereAll } from "./refusal.ts";

/** Names that code outside the project depends on without declaring them. */

const TOOL_HOOKS = /^((setUp|tearDown)Module|load_tests|_repr_\w+_|_(missing|generate_next_value|fields)_)$/;
const OPTION_CLASSES = /^(Meta|Config|Media)$/;
/** Bases that give a subclass's own names no meaning. */
const INDIFFERENT_MODULES = /^(builtins|typing|typing_extensions|abc|enum|_?collections(_abc|\.abc)?)$/;
/** What the standard library calls on files and mappings that it is given. */
const DUCK_METHODS =
  /^(read|readline|readlines|readinto|write|writelines|flush|close|seek|tell|fileno|keys|items)$/;

export function checkToolHook(name: string, { kind }: Entity): void {
  if ((kind === "global" || kind === "member") && TOOL_HOOKS.test(name))
    refuse(`\`${name}\` is found by its name, by Python or by a tool.`);
}

/** Refuses a constant of a settings module that an installed package reads. */
export function* checkSetting(sweep: Sweep, { name, family }: Search): Work<void> {
  const isSetting =
    isConstantName(name) && family.all("global").some(({ holder }) => /\bsettings\b/.test(holder));
  const reader = isSetting ? yield* findInstalledReader(sweep, name) : undefined;
  if (reader) refuse(`The installed \`${reader}\` reads the setting \`${name}\` by its name.`);
}

/** Refuses where a base of `cls` that the project does not own may rely on the member. */
export function checkBases(analysis: Analysis, cls: ClassDeclaration, { name, family }: Search): void {
  if (isMangled(name)) return;
  const own = ownMember(cls, name)?.declarations.find(({ scope }) => scope.kind === "class");
  if (own && !name.startsWith("_") && analysis.hasUnknownBase(cls))
    refuse(`A base of \`${cls.name}\` cannot be resolved, so \`${name}\` may override something in it.`);
  const outer = cls.scope.declaration;
  if (
    own &&
    OPTION_CLASSES.test(cls.name) &&
    outer?.kind === "class" &&
    frameworksOf(analysis, outer).length > 0
  )
    refuse(`\`${name}\` is an option that a base of \`${outer.name}\` reads by its name.`);
  const patterns = [
    new RegExp(
      `\\b(?:self|cls)\\.${name}\\b|def ${name}\\(|(?:attr\\([\\w.]+, |\\.(?:pop|get)\\()["']${name}["']`,
    ),
    ...templatesOf(name).map(({ pattern }) => pattern),
  ];
  for (const base of frameworksOf(analysis, cls)) {
    const value = own && assignedValue(own);
    if (value?.kind === "Call" && isDeclarative(analysis, cls.scope.file, value, base))
      refuse(
        `\`${name}\` is a field that \`${base.name}\` knows by its name, also in stored data and queries.`,
      );
    const source = analysis.sourceOf(base).find((definition) => definition.kind === "class") ?? base;
    const code = source.definition ? source.scope.file.textOf(source.definition) : "";
    const isOption = OPTION_CLASSES.test(name) && family.all("member").length > 0;
    if (isOption || patterns.some((pattern) => code.search(pattern) >= 0))
      refuse(
        `The installed class \`${base.name}\`, a base of \`${cls.name}\`, uses \`${name}\` by its name.`,
      );
  }
}

function frameworksOf(analysis: Analysis, cls: ClassDeclaration): ClassDeclaration[] {
  return analysis
    .mro(cls)
    .filter(({ scope: { file } }) => file.isLibrary && !INDIFFERENT_MODULES.test(file.moduleName));
}

/** Whether `value` is made by the package that `base` comes from, as a model's fields are. */
function isDeclarative(
  analysis: Analysis,
  file: SourceFile,
  value: Expression,
  base: ClassDeclaration,
): boolean {
  return membersOf(analysis.typeOf(file, value.kind === "Call" ? value.func : value)).some((member) => {
    const homes =
      member.kind === "class" ? analysis.mro(member.cls) : member.kind === "function" ? [member] : [];
    return homes.some(
      ({ scope }) => packageOf(scope.file.moduleName) === packageOf(base.scope.file.moduleName),
    );
  });
}

/** Refuses where a framework's class lists the name in a string, or a constructor takes it into `**kwargs`. */
export function* checkListedNames(sweep: Sweep, search: Search, classes: ReadonlySet<string>): Work<void> {
  const candidates = search.occurrences.filter(
    (occurrence) =>
      occurrence.form === "text" ||
      (occurrence.form === "keyword" && occurrence.isOpen && occurrence.entities.length === 0),
  );
  const found = yield* filterSites(sweep, candidates, ({ analysis, file, nodes, place }) => {
    const call = place.form === "keyword" ? nodes.find((node) => node.kind === "Call") : undefined;
    const isOurs = (cls: ClassDeclaration): boolean => classes.has(classKey(analysis, cls));
    if (call)
      return membersOf(analysis.typeOf(file, call.func)).some(
        (member) => member.kind === "class" && isOurs(member.cls),
      );
    const cls = scopeAt(file, place.start).declaration;
    return cls?.kind === "class" && isOurs(cls) && frameworksOf(analysis, cls).length > 0;
  });
  if (found.length > 0)
    refuse(`\`${search.name}\` is given to its class by name at ${whereAll(sweep.analysis, found)}.`);
}

/** Refuses where an object with a method such as `write` is handed to installed code, which may call it. */
export function* checkDuckTyping(
  sweep: Sweep,
  { name, family }: Search,
  classes: ReadonlySet<string>,
): Work<void> {
  if (!DUCK_METHODS.test(name)) return;
  const paths = family.all("member").flatMap(({ holder }) => sweep.analysis.pathsMentioning(holder));
  yield* sweep.files(paths, (file) => {
    const { analysis } = sweep;
    walk(file.tree, (node) => {
      const isOurs = (value: Expression): boolean =>
        membersOf(analysis.typeOf(file, value)).some(
          (member) => member.kind === "instance" && classes.has(classKey(analysis, member.cls)),
        );
      if (!valuesHandedOver(analysis, file, node).some(isOurs)) return;
      const place = where(analysis, { path: file.path, start: node.start });
      refuse(
        `An object with \`${name}\` is handed to installed code at ${place}, which may call it by that name.`,
      );
    });
  });
}

function valuesHandedOver(analysis: Analysis, file: SourceFile, node: Node): Expression[] {
  if (node.kind === "Assign")
    return node.targets.some((target) => isNamed(target, /^std(in|out|err)$/)) ? [node.value] : [];
  if (node.kind === "Keyword") return node.name ? [] : [node.value];
  if (node.kind !== "Call" || node.arguments.length === 0) return [];
  const callee = analysis.typeOf(file, node.func);
  const home =
    callee.kind === "class"
      ? callee.cls.scope.file
      : callee.kind === "function"
        ? callee.scope.file
        : undefined;
  const isIndifferent =
    home?.moduleName === "builtins" && lastName(node) !== "dict" && lastName(node) !== "update";
  if (!home?.isLibrary) return [];
  return node.arguments.flatMap((argument) =>
    argument.kind === "Keyword" ? argument.value : isIndifferent ? [] : argument,
  );
}
