/** An attribute whose name is also a key in data: in JSON, a row or a request. Those who read the data rely on it. */
import {
  type Analysis,
  type ClassDeclaration,
  isNamed,
  lastName,
  positionalArguments,
} from "@pylair/inference";
import { classKey } from "../references/entities.ts";
import { parametersOf } from "../references/keywords.ts";
import { type Carrier, callTaking } from "./flow.ts";
import { classesOf, isValue } from "./handovers.ts";
import { hasWrittenKeys } from "./keywords.ts";
import type { Lookups } from "./lookups.ts";
import { meaningOn } from "./receivers.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

/** Calls that are given a dict of attributes. */
const SERIALIZES = /^(print|dumps?|safe_dump|writerows?|jsonify|packb|DataFrame|urlencode|\w*Response)$/;
/** Installed functions that are given the object itself, or its class. */
const CONVERTS =
  /dump|validate|(en|de)code|serial|structure|schema|from_(dict|orm|json|object)|^(jsonify|convert|TypeAdapter|DataFrame)$/i;
const IS_A_KEY = "This makes the name a key in data that may be stored or sent.";

/** Whether it is an attribute, and not only a method. */
export function isData({ sweep, search: { family, matches } }: Inquiry): boolean {
  return (
    family.all("member").length > 0 &&
    matches.some(
      ({ path, start, isDefinition }) =>
        isDefinition && !sweep.analysis.readText(path)?.endsWith("def ", start),
    )
  );
}

/** Where the attributes of our objects are written to data, or read from it. */
export function judgeData(inquiry: Inquiry, lookups: Lookups): void {
  const {
    sweep: { analysis },
    search,
    verdicts,
  } = inquiry;
  for (const { origin, owner, carriers } of lookups.namespaces) {
    const {
      file,
      nodes: [node, holder, call],
    } = origin;
    if (!node || !owner || !search.family.includes(meaningOn(inquiry, file, analysis.typeOf(file, owner))))
      continue;
    if (carriers.some((carrier) => isNamed(callTaking(carrier), SERIALIZES) || isExported(carrier)))
      verdicts.warn(placeIn(file, node), IS_A_KEY);
    for (const spread of carriers.filter((carrier) => fillsOtherParameter(inquiry, carrier)))
      verdicts.warn(placeIn(spread.file, spread.nodes[0] ?? node), "This passes the name on as a keyword.");
    const [update] = isNamed(holder, /^update$/) && call?.kind === "Call" ? positionalArguments(call) : [];
    const data = holder?.kind === "Assign" && holder.value !== node ? holder.value : update;
    if (
      data &&
      !hasWrittenKeys({ analysis, file }, data) &&
      !/__dict__(\.copy\(\))?$|^vars\(|^state$/.test(file.textOf(data))
    )
      verdicts.warn(placeIn(file, data), "This sets attributes by keys that are not known.");
  }
  for (const {
    file,
    nodes: [node],
  } of lookups.ofEnum)
    if (node)
      verdicts.warn(placeIn(file, node), "This looks a member up by a name that may come from outside.");
}

/** `Other(**asdict(record))`, where `Other` has a parameter of the name that is not renamed with it. */
function fillsOtherParameter(
  { sweep: { analysis }, search: { entities, family } }: Inquiry,
  carrier: Carrier,
): boolean {
  const {
    file,
    nodes: [node],
    wrapping,
  } = carrier;
  const call = node?.kind === "Keyword" && wrapping === "k" ? callTaking(carrier) : undefined;
  if (!call) return false;
  const takers = parametersOf(
    { analysis, file, entities, skipped: new Set() },
    analysis.typeOf(file, call.func),
  );
  return takers.entities.length > 0 && !family.includes(takers);
}

/** What a method such as `to_dict` returns is for others to store or send. */
function isExported({ nodes }: Carrier): boolean {
  const method = nodes[1]?.kind === "Return" ? nodes.find((node) => node.kind === "FunctionDef") : undefined;
  return /dict$|json|serial|dump|export/.test(method?.name.id ?? "");
}

/** A library may turn our objects into data, or data into them, by the names of their attributes. */
export function judgeSerializers(
  { sweep: { analysis }, search: { name }, classes, verdicts }: Inquiry,
  carriers: readonly Carrier[],
): void {
  const [cls] = classes.values();
  if (!cls || name.startsWith("_")) return;
  // Most libraries keep a member of an enum by its value. A column's `Enum(Colour)` keeps the name.
  const converts = analysis.isEnum(cls) ? /^Enum$/ : CONVERTS;
  for (const carrier of carriers) {
    const { file, nodes, wrapping } = carrier;
    const [node] = nodes;
    if (
      !node ||
      !(isConverted(analysis, carrier, converts) || isInSerializedDeclaration(analysis, carrier, cls))
    )
      continue;
    const given = isValue(node) && wrapping === "" ? classesOf(analysis.typeOf(file, node)) : [cls];
    if (given.some((other) => classes.has(classKey(analysis, other))))
      verdicts.warn(placeIn(file, node), IS_A_KEY);
  }
}

function isConverted(analysis: Analysis, carrier: Carrier, converts: RegExp): boolean {
  const call = callTaking(carrier);
  if (!call || !isNamed(call, converts)) return false;
  const { file } = carrier;
  // What the project's own functions do with it has been followed, and a pickle is read by the same class.
  return (
    lastName(call.func.kind === "Attribute" ? call.func.value : undefined) !== "pickle" &&
    analysis
      .signatures(analysis.typeOf(file, call.func))
      .some(({ function: callee }) => callee?.scope.file.isLibrary)
  );
}

/** As the annotation of a model's field or of a route's parameter, or as a route's result. */
function isInSerializedDeclaration(
  analysis: Analysis,
  { file, nodes }: Carrier,
  cls: ClassDeclaration,
): boolean {
  const level = nodes.findIndex(({ kind }) => /^(Parameter|AnnAssign|FunctionDef)$/.test(kind));
  const [holder, inner] = [nodes[level], nodes[level - 1]];
  if (holder?.kind === "FunctionDef") {
    const isResult = holder.returns === inner || nodes[1]?.kind === "Return";
    if (!isResult && !holder.decorators.some((decorator) => decorator === inner)) return false;
  } else if ((holder?.kind !== "Parameter" && holder?.kind !== "AnnAssign") || holder.annotation !== inner)
    return false;
  const declared = holder.kind === "AnnAssign" ? holder.target : holder.name;
  return (analysis.referenceAt(file, declared.start)?.definitions ?? []).some(
    (definition) => definition.kind !== "module" && analysis.isSerialized(definition, cls),
  );
}
