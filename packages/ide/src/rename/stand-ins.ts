/**
 * An annotation says what is meant, and a test may pass something else. So a class that is unrelated to ours can
 * still have to share the name: a fake, a namespace, a module that meets a protocol, or the real thing that ours
 * is a fake of.
 */
import {
  type Analysis,
  type Answer,
  type ClassDeclaration,
  isNamed,
  isSure,
  lastName,
  type Module,
  membersOf,
  ownMember,
  ownMemberNames,
  type Type,
} from "@pylair/inference";
import type { Node } from "@pylair/parser";
import { classKey, classOf } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { fitsProtocol } from "../references/search.ts";
import { filterSites, receiverAt, visitSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { type Carrier, follow, referencesTo } from "./flow.ts";
import { packagesInUse } from "./libraries.ts";
import { lacksAny, namesNeeded } from "./receivers.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

const TEST_CODE =
  /(^|[\\/])(tests?|testing|conftest|test_[^\\/]*|[^\\/]*_tests?|fakes?|mocks?|stubs?)([\\/]|\.py$)/;
const NAMED_AS_DOUBLE = /Fake|Mock|Stub|Dummy|Spy|Double|Null|Noop|InMemory/;
/** What the standard library calls on files and mappings that it is given, whatever its stubs say. */
const DUCK_METHODS =
  /^(read|readline|readlines|readinto|write|writelines|flush|close|seek|tell|fileno|keys|items)$/;

/** Whether a call makes an object whose attributes are its keywords. */
export const makesAttributes = (call: Node | undefined): boolean =>
  isNamed(call, /^(\w*Namespace|\w*Mock|Bunch|type|configure_mock)$/);

const isDouble = ({ name, scope: { file } }: ClassDeclaration): boolean =>
  !file.isLibrary &&
  (NAMED_AS_DOUBLE.test(name) ||
    TEST_CODE.test(file.path.slice(file.sourceRoot.length)) ||
    /[\\/]tests?$/.test(file.sourceRoot));

export function* judgeStandIns(inquiry: Inquiry): Work<void> {
  const { sweep, search, classes, verdicts, installed } = inquiry;
  const { entities, family, occurrences, name } = search;
  const own = [...family.members.values()].find(
    ({ kind, method }) => kind === "member" || method !== undefined,
  );
  if (!own || classes.size === 0) return;
  const ours = yield* sideOf(
    inquiry,
    [...classes.values()],
    occurrences.filter((place) => verdicts.isEdited(place)),
  );

  for (const rival of [...entities.byKey.values()]) {
    if (family.members.has(rival.key) || rival.kind !== own.kind || rival.method !== own.method) continue;
    const cls = classOf(sweep.analysis, rival);
    if (!cls || !ownMember(cls, own.method ?? name)) continue;
    const places = occurrences.filter(
      (place) => place.entities.includes(rival) && place.form !== "mention" && !family.includes(place),
    );
    const theirs = yield* sideOf(inquiry, [cls], places);
    const theirFake = rival.isInstalled ? undefined : findStandIn(sweep.analysis, theirs, ours);
    const fake = theirFake ?? findStandIn(sweep.analysis, ours, theirs);
    if (!fake) continue;
    const reason = `\`${fake.name}\` may stand in for \`${theirFake ? own.holder.replace(/\..*/, "") : cls.name}\`, and then needs the same name.`;
    const canFollow = !rival.isInstalled && (own.kind !== "member" || !ownMember(cls, inquiry.newName));
    for (const place of places) verdicts[canFollow ? "doubt" : "warn"](place, reason);
  }

  if (own.kind !== "member") return;
  const keywords = occurrences.filter(
    ({ form, isOpen }) => ours.needs.length > 0 && (form === "text" || (form === "keyword" && isOpen)),
  );
  for (const place of yield* filterSites(sweep, keywords, ({ nodes }) =>
    makesAttributes(nodes.slice(1, 4).find(({ kind }) => kind === "Call")),
  ))
    verdicts.doubt(place, `This makes an object that may stand in for \`${own.holder}\`.`);
  if (!name.startsWith("_") && (yield* installed.find(name)))
    judgeHandovers(inquiry, ours.classes.flatMap(ours.handoversOf));
  yield* judgeProtocols(inquiry);
}

/** Classes that share the name, and how the project uses it on them. */
interface Side {
  readonly classes: readonly ClassDeclaration[];
  readonly needs: readonly (readonly string[])[];
  readonly handoversOf: (cls: ClassDeclaration) => readonly Handover[];
}

function* sideOf(
  inquiry: Inquiry,
  classes: readonly ClassDeclaration[],
  places: readonly Occurrence[],
): Work<Side> {
  const known = new Map<ClassDeclaration, readonly Handover[]>();
  const handoversOf = (cls: ClassDeclaration): readonly Handover[] => {
    const found = known.get(cls) ?? handovers(inquiry.sweep.analysis, cls);
    known.set(cls, found);
    return found;
  };
  return { classes, needs: yield* needsOfUses(inquiry, places), handoversOf };
}

/** One of `fakes` that may be met where the name is used on one of `real`. */
function findStandIn(analysis: Analysis, fakes: Side, real: Side): ClassDeclaration | undefined {
  const realKeys = new Set(real.classes.map((cls) => classKey(analysis, cls)));
  return fakes.classes.find((fake) => {
    if (!real.needs.some((names) => !lacksAny(analysis, fake, names))) return false;
    if (
      isDouble(fake) &&
      !real.classes.every(isDouble) &&
      (NAMED_AS_DOUBLE.test(fake.name) || fakes.handoversOf(fake).length > 0)
    )
      return true;
    const ancestors = analysis.mro(fake).map((cls) => classKey(analysis, cls));
    return fakes.handoversOf(fake).some(({ expected }) => {
      const wanted = isSure(expected.certainty) ? classesOf(expected) : [];
      const isMeant = wanted.some((cls) => ancestors.includes(classKey(analysis, cls)));
      return (
        !isMeant &&
        wanted.some((cls) => analysis.mro(cls).some((base) => realKeys.has(classKey(analysis, base))))
      );
    });
  });
}

/** For each use that a stand-in could meet, the other names that it would need there. */
function* needsOfUses({ sweep }: Inquiry, places: readonly Occurrence[]): Work<string[][]> {
  const needs: string[][] = [];
  const uses = places.filter(({ form }) => form === "attribute" || form === "keyword");
  yield* visitSites(sweep, uses, (site) => {
    const [, , call] = site.nodes;
    const isKeyword = site.place.form === "keyword";
    const receiver =
      isKeyword && call?.kind === "Call"
        ? call.func.kind === "Attribute"
          ? call.func.value
          : undefined
        : receiverAt(site.nodes);
    if (receiver && !isNamed(receiver, /^(self|cls|super)$/)) needs.push(isKeyword ? [] : namesNeeded(site));
  });
  return needs;
}

interface Handover extends Carrier {
  readonly expected: Answer;
}

const classesOf = (type: Type): ClassDeclaration[] =>
  membersOf(type).flatMap((member) =>
    member.kind === "instance" || member.kind === "class" ? member.cls : [],
  );

/** Where the class or one of its instances is handed over, and what is expected there. */
function handovers(analysis: Analysis, cls: ClassDeclaration): Handover[] {
  const { definition, scope } = cls;
  const selves = [...referencesTo(analysis, "self", [scope.file], definition)];
  const starts = [...referencesTo(analysis, cls.name), ...selves].filter(({ nodes }) => {
    const holder = nodes.slice(1).find(({ kind }) => kind !== "Tuple");
    return holder?.kind !== "Attribute" && !isNamed(holder, /^(isinstance|issubclass|super)$/);
  });
  // Only as far as the variable that it is first put in: further on, names alone would mix it up with others.
  const near = starts.flatMap((start) => {
    const region = start.nodes.find(({ kind }) => kind === "FunctionDef" || kind === "Module");
    return follow(analysis, [start], "", region).carriers;
  });
  return near.flatMap((carrier) => {
    const [node, holder] = carrier.nodes;
    if (
      (node?.kind !== "Call" && node?.kind !== "Name" && node?.kind !== "Attribute") ||
      !isHandedOver(node, holder)
    )
      return [];
    const cast = holder?.kind === "Call" && lastName(holder) === "cast" ? holder : undefined;
    return {
      ...carrier,
      expected: cast ? analysis.typeOf(carrier.file, cast) : analysis.expectedType(carrier.file, node),
    };
  });
}

function isHandedOver(node: Node, holder: Node | undefined): boolean {
  if (holder?.kind === "Call") return holder.func !== node;
  if (holder?.kind === "Assign")
    return holder.value === node && holder.targets.some(({ kind }) => kind !== "Name");
  if (holder?.kind === "AnnAssign") return holder.value === node;
  if (holder?.kind === "Parameter") return holder.default === node;
  return /^(Keyword|Return|Yield|Lambda|List|Tuple|Set|DictItem)$/.test(holder?.kind ?? "");
}

/** Installed code that is given one of our objects may use the name on it. */
function judgeHandovers(
  { sweep: { analysis }, search: { name }, classes, verdicts }: Inquiry,
  given: readonly Handover[],
): void {
  for (const { file, nodes, expected } of given) {
    const [node, holder, outer] = nodes;
    const call = holder?.kind === "Keyword" ? outer : holder;
    const callees = call?.kind === "Call" ? analysis.signatures(analysis.typeOf(file, call.func)) : [];
    const isInstalled = callees.some(
      ({ function: callee }) =>
        callee?.scope.file.isLibrary &&
        (callee.scope.file.moduleName !== "builtins" ||
          holder?.kind === "Keyword" ||
          isNamed(call, /^(dict|update)$/)),
    );
    const isStream =
      holder?.kind === "Assign" && holder.targets.some((target) => isNamed(target, /^std(in|out|err)$/));
    const isSpread = holder?.kind === "Keyword" && !holder.name;
    const isAsked = classesOf(expected).some((wanted) =>
      analysis.mro(wanted).some((base) => base.scope.file.isLibrary && ownMember(base, name)),
    );
    const mayBeCalled = isAsked || (DUCK_METHODS.test(name) && (isInstalled || isStream || isSpread));
    const isOurs =
      mayBeCalled &&
      (node?.kind === "Call" || node?.kind === "Name" || node?.kind === "Attribute") &&
      classesOf(analysis.typeOf(file, node)).some((cls) => classes.has(classKey(analysis, cls)));
    if (isOurs)
      verdicts.warn(
        placeIn(file, node),
        `This object goes to installed code, which may use \`${name}\` on it.`,
      );
  }
}

/** A protocol may be met by what cannot be renamed with it, or by a module. */
function* judgeProtocols(inquiry: Inquiry): Work<void> {
  const { sweep, search, classes, verdicts } = inquiry;
  const { name, matches, occurrences, family } = search;
  for (const protocol of classes.values()) {
    const { analysis } = sweep;
    const [declaration] = (analysis.isProtocol(protocol) && ownMember(protocol, name)?.declarations) || [];
    const place = matches.find(
      ({ path, start }) => path === declaration?.scope.file.path && start === declaration.node.start,
    );
    if (!place) continue;
    const wanted = ownMemberNames(protocol);
    const meets = (module: Module | undefined): boolean =>
      module !== undefined &&
      wanted.every((member) => sweep.analysis.attributeDefinitions(module, member).length > 0);
    const installed =
      (yield* packagesInUse(sweep)).find(meets)?.name ??
      (yield* inquiry.installed.find(
        name,
        (cls) => !sweep.analysis.isProtocol(cls) && fitsProtocol(sweep.analysis, cls, protocol),
      ));
    if (installed)
      verdicts.warn(place, `The installed \`${installed}\` meets this protocol, and keeps the old name.`);
    for (const other of occurrences) {
      const [entity] = other.entities;
      if (
        entity?.kind === "global" &&
        !entity.isInstalled &&
        !family.includes(other) &&
        meets(sweep.analysis.module(entity.holder))
      )
        verdicts.doubt(other, `The module \`${entity.holder}\` meets the protocol \`${protocol.name}\`.`);
    }
  }
}
