/** Where a class and its instances go, and what installed code may ask of those that it is given. */
import {
  type Analysis,
  type Answer,
  type ClassDeclaration,
  isNamed,
  lastName,
  membersOf,
  ownMember,
  type SourceFile,
  type Type,
} from "@pylair/inference";
import type { Call, Expression, Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import { classKey } from "../references/entities.ts";
import { filterSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { rootName } from "../references/syntax.ts";
import { usesOf } from "./callers.ts";
import { type Carrier, callTaking, follow, referencesTo } from "./flow.ts";
import { findInstalledText } from "./libraries.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

/** What the standard library calls on files and mappings that it is given, whatever its stubs say. */
const DUCK_METHODS =
  /^(read|readline|readlines|readinto|write|writelines|flush|close|seek|tell|fileno|keys|items)$/;

interface Handover extends Carrier {
  readonly given: Answer;
  readonly expected: Answer;
}

export const isValue = (node: Node | undefined): node is Expression =>
  /^(Call|Name|Attribute|Subscript)$/.test(node?.kind ?? "");

export const classesOf = (type: Type): ClassDeclaration[] =>
  membersOf(type).flatMap((member) =>
    member.kind === "instance" || member.kind === "class" ? member.cls : [],
  );

/** Wherever the class or one of its instances may go. */
export function carriersOfClass(analysis: Analysis, cls: ClassDeclaration): Carrier[] {
  const goesOn = ({ nodes }: Carrier): boolean => {
    const holder = nodes.slice(1).find(({ kind }) => kind !== "Tuple");
    return holder?.kind !== "Attribute" && !isNamed(holder, /^(isinstance|issubclass|super)$/);
  };
  // `self` is in every method, and following it by names would lead everywhere.
  const selves = [...referencesTo(analysis, "self", [cls.scope.file], cls.definition)].filter(goesOn);
  const starts = [...referencesTo(analysis, cls.name)].filter(goesOn);
  return [...selves, ...starts, ...follow(analysis, starts).carriers.slice(starts.length)];
}

export function handoverAt(analysis: Analysis, carrier: Carrier): Handover | undefined {
  const {
    file,
    nodes: [node, holder],
  } = carrier;
  if (!isValue(node) || !isHandedOver(node, holder)) return undefined;
  const cast = holder?.kind === "Call" && lastName(holder) === "cast" ? holder : undefined;
  return {
    ...carrier,
    given: analysis.typeOf(file, node),
    expected: cast ? analysis.typeOf(file, cast) : analysis.expectedType(file, node),
  };
}

export function isHandedOver(node: Node | undefined, holder: Node | undefined): boolean {
  if (holder?.kind === "Call") return holder.func !== node;
  if (holder?.kind === "Assign")
    return holder.value === node && holder.targets.some(({ kind }) => kind !== "Name");
  if (holder?.kind === "AnnAssign") return holder.value === node;
  if (holder?.kind === "Parameter") return holder.default === node;
  return /^(Keyword|Return|Yield|Lambda|List|Tuple|Set|DictItem)$/.test(holder?.kind ?? "");
}

/** Whether it is a method that the project defines and never calls, so that any caller is outside. */
export function isUnusedMethod({ sweep, search: { matches, occurrences }, verdicts }: Inquiry): boolean {
  return (
    matches.some(({ path, start }) => sweep.analysis.readText(path)?.endsWith("def ", start)) &&
    !occurrences.some((place) => place.form === "attribute" && verdicts.isEdited(place))
  );
}

/** Installed code that is given one of our objects may use the name on it. */
export function* judgeHandovers(inquiry: Inquiry, carriers: () => readonly Carrier[]): Work<void> {
  const { sweep, search, classes, verdicts, installed } = inquiry;
  const { name } = search;
  if (!(yield* installed.find(name))) return;
  const { analysis } = sweep;
  const isForOthers = DUCK_METHODS.test(name) || isUnusedMethod(inquiry);
  for (const handover of carriers().flatMap((carrier) => handoverAt(analysis, carrier) ?? [])) {
    const { file, nodes, given, expected } = handover;
    const [node] = nodes;
    if (!node || !classesOf(given).some((cls) => classes.has(classKey(analysis, cls)))) continue;
    const isAsked = classesOf(expected).some((wanted) =>
      analysis.mro(wanted).some((base) => base.scope.file.isLibrary && ownMember(base, name)),
    );
    if (isAsked || (isForOthers && goesToInstalledCode(analysis, handover)))
      verdicts.warn(
        placeIn(file, node),
        `This object goes to installed code, which may use \`${name}\` on it.`,
      );
  }
}

/** A library that is told a class by its path, as in a list of middleware, calls the methods that it knows of. */
export function* judgeHooks(inquiry: Inquiry): Work<void> {
  const { sweep, search, classes, verdicts } = inquiry;
  if (!isUnusedMethod(inquiry)) return;
  const paths: Location[] = [];
  for (const { scope, node } of [...classes.values()])
    paths.push(...(yield* usesOf(sweep, placeIn(scope.file, node))).patches);
  const named = yield* filterSites(
    sweep,
    paths,
    ({ nodes }) => !nodes.some((node) => isNamed(node, /^patch$/)),
  );
  const caller =
    named.length > 0 &&
    (yield* findInstalledText(sweep, new RegExp(`["']${search.name}["']|\\.${search.name}\\(`)));
  for (const place of caller ? named : [])
    verdicts.warn(
      place,
      `This names the class, and the installed \`${caller}\` may call \`${search.name}\` on it.`,
    );
}

/** The call that takes a value, alone or in a display. */
function callGetting(carrier: Carrier): Call | undefined {
  const level = carrier.nodes.findIndex(({ kind }, index) => index > 0 && !/^(List|Tuple|Set)$/.test(kind));
  return callTaking({ ...carrier, nodes: carrier.nodes.slice(level - 1) });
}

function goesToInstalledCode(analysis: Analysis, handover: Handover): boolean {
  const { file, nodes } = handover;
  const [, holder] = nodes;
  const isSpread = holder?.kind === "Keyword" ? !holder.name : holder?.kind === "DictItem" && !holder.key;
  if (isSpread) return true;
  if (holder?.kind === "Assign")
    return holder.targets.some(
      (target) => target.kind === "Attribute" && isInstalledObject(analysis, file, target.value),
    );
  const call = callGetting(handover);
  if (!call) return false;
  // Python's own containers only keep it, unless they are a library's, as `sys.meta_path` is.
  const root = rootName(call.func);
  const isUsedByBuiltin =
    holder?.kind === "Keyword" ||
    isNamed(call, /^(dict|update)$/) ||
    (root !== undefined && analysis.typeOf(file, root).kind === "module");
  return analysis
    .signatures(analysis.typeOf(file, call.func))
    .some(
      ({ function: callee }) =>
        callee?.scope.file.isLibrary && (callee.scope.file.moduleName !== "builtins" || isUsedByBuiltin),
    );
}

function isInstalledObject(analysis: Analysis, file: SourceFile, node: Expression): boolean {
  return membersOf(analysis.typeOf(file, node)).some((type) =>
    type.kind === "module" ? type.isLibrary : "cls" in type && type.cls.scope.file.isLibrary,
  );
}
