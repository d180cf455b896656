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
  type Module,
  ownMember,
  ownMemberNames,
} from "@pylair/inference";
import type { Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import { classKey, classOf } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { fitsProtocol } from "../references/search.ts";
import { filterSites, receiverAt, visitSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { isTestCode } from "./contracts.ts";
import { isData, judgeSerializers } from "./data.ts";
import type { Carrier } from "./flow.ts";
import {
  carriersOfClass,
  classesOf,
  handoverAt,
  isHandedOver,
  isUnusedMethod,
  isValue,
  judgeHandovers,
  judgeHooks,
} from "./handovers.ts";
import { packagesInUse } from "./libraries.ts";
import { mayMeet, type Needs, NO_NEEDS, needsAt } from "./needs.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

const NAMED_AS_DOUBLE = /Fake|Mock|Stub|Dummy|Spy|InMemory/;

/** Whether a call makes an object whose attributes are its keywords. */
export const makesAttributes = (call: Node | undefined): boolean =>
  isNamed(call, /^(\w*Namespace|\w*Mock|Bunch|type|make_dataclass|configure_mock)$/);

/** A test's own subclass of a real class stands in for that class, and for no other. */
function isDouble(analysis: Analysis, cls: ClassDeclaration): boolean {
  const isForTests = ({ name, scope: { file } }: ClassDeclaration): boolean =>
    NAMED_AS_DOUBLE.test(name) || isTestCode(file);
  return (
    !cls.scope.file.isLibrary &&
    analysis.mro(cls).every((base) => base.scope.file.isLibrary || isForTests(base))
  );
}

export function* judgeStandIns(inquiry: Inquiry): Work<void> {
  const { sweep, search, classes, verdicts } = inquiry;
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
  const given = occurrences.filter(
    ({ form, isOpen }) => form === "text" || form === "snippet" || (form === "keyword" && isOpen),
  );
  const making = yield* filterSites(sweep, ours.uses.length > 0 ? given : [], ({ nodes }) => {
    const isProse =
      nodes[0]?.kind === "JoinedStr" || (nodes[0]?.kind === "String" && /\s/.test(nodes[0].value));
    const call = nodes.slice(1, 6).find((node) => node.kind === "Call" && !isNamed(node, /^dict$/));
    return !isProse && makesAttributes(call);
  });
  for (const place of making)
    verdicts.doubt(place, `This makes an object that may stand in for \`${own.holder}\`.`);
  if (!name.startsWith("_") || isUnusedMethod(inquiry))
    yield* judgeHandovers(inquiry, () => ours.classes.flatMap(ours.carriersOf));
  yield* judgeHooks(inquiry);
  if (isData(inquiry)) judgeSerializers(inquiry, ours.classes.flatMap(ours.carriersOf));
  yield* judgeProtocols(inquiry);
}

/** Classes that share the name, and how the project uses it on them. */
interface Side {
  readonly classes: readonly ClassDeclaration[];
  readonly uses: readonly Use[];
  readonly carriersOf: (cls: ClassDeclaration) => readonly Carrier[];
}

/** A use that a stand-in could meet. */
interface Use {
  readonly receiver: Location;
  readonly needs: Needs;
}

function* sideOf(
  { sweep }: Inquiry,
  classes: readonly ClassDeclaration[],
  places: readonly Occurrence[],
): Work<Side> {
  const uses: Use[] = [];
  yield* visitSites(
    sweep,
    places.filter(({ form }) => form === "attribute" || form === "keyword"),
    (site) => {
      const [, , call] = site.nodes;
      const isKeyword = site.place.form === "keyword";
      const callee = call?.kind === "Call" && call.func.kind === "Attribute" ? call.func : undefined;
      const receiver = isKeyword ? callee?.value : receiverAt(site.nodes);
      if (receiver && !isNamed(receiver, /^(self|cls|super)$/))
        uses.push({ receiver: placeIn(site.file, receiver), needs: isKeyword ? NO_NEEDS : needsAt(site) });
    },
  );
  const known = new Map<ClassDeclaration, readonly Carrier[]>();
  const carriersOf = (cls: ClassDeclaration): readonly Carrier[] => {
    const found = known.get(cls) ?? carriersOfClass(sweep.analysis, cls);
    known.set(cls, found);
    return found;
  };
  return { classes, uses, carriersOf };
}

/** One of `fakes` that may be met where the name is used on one of `real`. */
function findStandIn(analysis: Analysis, fakes: Side, real: Side): ClassDeclaration | undefined {
  const realKeys = new Set(real.classes.map((cls) => classKey(analysis, cls)));
  return fakes.classes.find((fake) => {
    if (real.classes.some((cls) => borrowsFrom(analysis, fake, cls))) return true;
    const met = real.uses.filter(({ needs }) => mayMeet(analysis, fake, needs));
    if (met.length === 0) return false;
    const carriers = fakes.carriersOf(fake);
    // A test has many ways to put its fake in, and it is enough that the fake goes somewhere.
    const isFake = isDouble(analysis, fake) && !real.classes.every((cls) => isDouble(analysis, cls));
    if (
      isFake &&
      (NAMED_AS_DOUBLE.test(fake.name) ||
        carriers.some(({ nodes: [node, holder] }) => isHandedOver(node, holder)))
    )
      return true;
    const ancestors = analysis.mro(fake).map((cls) => classKey(analysis, cls));
    const wantsReal = (type: Answer): boolean => {
      const wanted = isSure(type.certainty) ? classesOf(type) : [];
      const isMeant = wanted.some((cls) => ancestors.includes(classKey(analysis, cls)));
      return (
        !isMeant &&
        wanted.some((cls) => analysis.mro(cls).some((base) => realKeys.has(classKey(analysis, base))))
      );
    };
    return carriers.some((carrier) => {
      const {
        file,
        nodes: [node],
        wrapping,
      } = carrier;
      const isReceiver = met.some(
        ({ receiver }) =>
          receiver.path === file.path && receiver.start === node?.start && receiver.end === node.end,
      );
      // Only what is declared can be another's: what is certain is known not to be.
      if (isReceiver && wrapping === "" && isValue(node))
        return analysis.typeOf(file, node).certainty === "declared" && wantsReal(analysis.typeOf(file, node));
      const handover = handoverAt(analysis, carrier);
      return (
        handover !== undefined && classesOf(handover.given).includes(fake) && wantsReal(handover.expected)
      );
    });
  });
}

/** `Other.method(self)` and `method = Other.method` run another class's code on its own instances. */
function borrowsFrom(analysis: Analysis, cls: ClassDeclaration, other: ClassDeclaration): boolean {
  const borrowing = new RegExp(
    `\\b${other.name}\\.\\w+\\(\\s*self\\b|^\\s+\\w+ = (\\w+\\.)*${other.name}\\.[a-z_]\\w*\\s*$`,
    "m",
  );
  const isRelated = analysis.mro(cls).some((base) => classKey(analysis, base) === classKey(analysis, other));
  return (
    !isRelated &&
    !other.scope.file.isLibrary &&
    borrowing.test(cls.scope.file.textOf(cls.definition ?? cls.node))
  );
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
