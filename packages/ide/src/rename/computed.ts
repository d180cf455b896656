/** Code that reaches the name without spelling it, which no edit can follow. */
import {
  type Analysis,
  assignedValue,
  type Declaration,
  isDunder,
  isNamed,
  isProperty,
  lineStart,
  nodesAt,
  offsetsOfWord,
  positionalArguments,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { isMangled } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Work } from "../references/sweep.ts";
import { declarationsOf } from "./contracts.ts";
import { type Carrier, follow, referencesTo } from "./flow.ts";
import type { Lookups } from "./lookups.ts";
import { isForPeople, RESPELLS } from "./prose.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

const PREFIX = /["'](\w+)(?:["']\s*\+|%s["']|\{)/g;
/** A name that is built on a fixed part, which `templatesOf` judges. */
const AFFIXED = /\w["']\s*\+|\+\s*["']\w|\w(%s|\{)|(%s|\})\w/;

/** Strings such as `"visit" + kind`, `f"on_{event}"` or `"%s_handler"` that can give the name. */
export function templatesOf(name: string): { readonly word: string; readonly pattern: RegExp }[] {
  const starting = (prefix: string): RegExp =>
    new RegExp(
      `["']${prefix}(?:["']\\s*\\+|(?:%s|\\{[^{}]*\\})["'])|(?<=startswith\\(|\\[:\\d+\\] *[=!]= *)["']${prefix}["']`,
      "g",
    );
  const inner = [...name.matchAll(/(?<=[^_])_(?=[^_])|(?<=[a-z])(?=[A-Z])/g)].flatMap(
    ({ index, 0: joint }) => {
      const [prefix, suffix] = [name.slice(0, index + joint.length), name.slice(index)];
      return [
        { word: prefix, pattern: starting(prefix) },
        {
          word: suffix,
          pattern: new RegExp(`(?:(?<=\\+\\s*|endswith\\()["']|["']\\{[^{}]*\\})${suffix}["']`, "g"),
        },
        { word: `s${suffix}`, pattern: new RegExp(`["']%s${suffix}["']`, "g") },
      ];
    },
  );
  return name.startsWith("_")
    ? [...inner, { word: "_", pattern: /["']_(?:["']\s*\+|(?:%s|\{[^{}]*\})["'])/g }]
    : inner;
}

export function* judgeComputedNames(inquiry: Inquiry, lookups: Lookups): Work<void> {
  const {
    sweep,
    search: { name, matches },
    verdicts,
  } = inquiry;
  const homes = matches.filter(({ isDefinition }) => isDefinition).map(({ path }) => path);
  let isBuilt = false;
  for (const { word, pattern } of templatesOf(name)) {
    // So short a prefix says little, and counts only beside the definition.
    yield* sweep.files(word === "_" ? homes : sweep.analysis.pathsMentioning(word), (file) => {
      for (const { index: start, 0: text } of file.text.matchAll(pattern))
        if (buildsLookedUpName(inquiry, lookups, file, start)) {
          isBuilt = true;
          verdicts.warn(
            { path: file.path, start, end: start + text.length },
            `This builds names like \`${name}\`, and looks them up.`,
          );
        }
    });
  }
  judgeDerivedWords(inquiry);
  judgeRespelledClasses(inquiry);
  if (!isBuilt) judgeDispatch(inquiry, lookups);
}

/** A base that makes a key from `cls.__name__.lower()` gives each subclass one that the code does not spell. */
function judgeRespelledClasses(inquiry: Inquiry): void {
  const {
    sweep: { analysis },
    verdicts,
  } = inquiry;
  for (const [, cls] of declarationsOf(inquiry)) {
    if (cls.kind !== "class") continue;
    const makers = [...analysis.mro(cls), analysis.metaclassOf(cls) ?? cls].filter(
      ({ scope }) => !scope.file.isLibrary,
    );
    const listsThem = new RegExp(`\\b(${makers.map(({ name }) => name).join("|")})\\.__subclasses__`);
    for (const { file, nodes } of referencesTo(analysis, "__name__")) {
      const [node, method] = nodes;
      if (node?.kind !== "Attribute" || !isNamed(method, RESPELLS) || nodes.some(isForPeople)) continue;
      const around = nodes.find(({ kind }) => kind === "FunctionDef") ?? file.tree;
      const owner = scopeAt(file, node.start).enclosingClass?.declaration;
      const isOfSelf =
        isNamed(node.value, /^(cls|type|__class__)$/) && makers.some((maker) => maker === owner);
      if (isOfSelf || listsThem.test(file.textOf(around)))
        verdicts.warn(placeIn(file, node), "This makes another word from the name of the class.");
    }
  }
}

/**
 * `getattr(self, command)` takes names from data, or from the names of classes. That is how a method is reached
 * which nothing else uses, or which is spelled as a class is. `globals()[command]` does the same for a function.
 */
function judgeDispatch(inquiry: Inquiry, lookups: Lookups): void {
  const {
    sweep: { analysis },
    search: { name, matches, family },
    verdicts,
  } = inquiry;
  const isInClassBody = ({ path, start, isDefinition }: Occurrence): boolean => {
    const file = isDefinition ? analysis.file(path) : undefined;
    const found = (file && analysis.referenceAt(file, start)?.definitions) ?? [];
    return found.some((one) => one.kind !== "module" && one.scope.kind === "class" && isCallable(one));
  };
  const isCallable = (declaration: Declaration): boolean =>
    declaration.kind === "function"
      ? !isProperty(declaration)
      : analysis.typeOfDefinitions([declaration]).kind === "function";
  if (name.startsWith("_")) return;
  if (family.all("global").length > 0 && matches.every(({ isDefinition }) => isDefinition))
    for (const {
      origin: {
        file,
        nodes: [node, holder],
      },
      owner,
    } of lookups.namespaces) {
      const key = !owner && holder?.kind === "Subscript" && holder.value === node ? holder.slice : undefined;
      if (key && key.kind !== "String" && !AFFIXED.test(file.textOf(key)))
        verdicts.warn(placeIn(file, key), `This looks a name up that is not known, and may be \`${name}\`.`);
    }
  if (family.all("member").length === 0 || !matches.some(isInClassBody)) return;
  const isUnused = !inquiry.search.occurrences.some(
    (place) => place.form === "attribute" && verdicts.isEdited(place),
  );
  for (const { file, nodes } of lookups.computed) {
    const [argument, call] = nodes;
    const body = nodes.find((node) => node.kind === "FunctionDef");
    if (
      !argument ||
      call?.kind !== "Call" ||
      !isNamed(call, /getattr/) ||
      (isDunder(body?.name.id ?? "") && body?.name.id !== "__call__")
    )
      continue;
    const [first] = positionalArguments(call);
    const object = first === argument && call.func.kind === "Attribute" ? call.func.value : first;
    if (!object || !lookups.isOurs(file, object)) continue;
    const sources =
      argument.kind === "Name" ? analysis.lookUp(argument.id, scopeAt(file, argument.start)) : [];
    const written = [
      argument,
      ...sources.flatMap((one) => (one.kind === "module" ? [] : (assignedValue(one) ?? []))),
    ]
      .map((node) => file.textOf(node))
      .join();
    if (!AFFIXED.test(written) && (isUnused || (/^[A-Z]/.test(name) && written.includes("__name__"))))
      verdicts.warn(
        placeIn(file, argument),
        `This looks a method up by a name that is not known, and may be \`${name}\`.`,
      );
  }
}

function buildsLookedUpName({ sweep }: Inquiry, lookups: Lookups, file: SourceFile, offset: number): boolean {
  const nodes = nodesAt(file, offset);
  const [, holder, call] = nodes;
  if (holder?.kind === "Compare" || (holder?.kind === "Call" && isNamed(holder, /^(starts|ends)with$/))) {
    // It picks among names that it has listed.
    const isHere = (other: Carrier): boolean => other.file.path === file.path;
    return (
      (/\b(dir|getmembers)\(/.test(file.text) && lookups.computed.some(isHere)) ||
      lookups.namespaces.some(({ origin }) => isHere(origin))
    );
  }
  let level = holder?.kind === "Attribute" && call?.kind === "Call" ? 2 : 0;
  while (nodes[level + 1]?.kind === "BinOp") level++;
  const { carriers, isComplete } = follow(sweep.analysis, [
    { file, nodes: nodes.slice(level), wrapping: "" },
  ]);
  return carriers.some((carrier) => lookups.isAt(carrier)) || (!isComplete && lookups.computed.length > 0);
}

/** `_Shop__stock` and `visit_Shop` have the name in them. */
function judgeDerivedWords({
  sweep: { analysis },
  search: { name, family, matches },
  newName,
  verdicts,
}: Inquiry): void {
  const mangled = (cls: string, member: string): string =>
    isMangled(member) ? `_${cls.replace(/^_+/, "")}${member}` : member;
  const derived = new Map<string, { text: string; reason: string }>();
  const reason = "This spells the name as Python mangles it.";
  for (const { holder } of isMangled(name) ? family.all("member") : [])
    derived.set(mangled(holder, name), { text: mangled(holder, newName), reason });
  for (const { path, start } of matches.filter(({ isDefinition }) => isDefinition)) {
    const text = analysis.file(path)?.text ?? "";
    const lead = text.slice(lineStart(text, start), start);
    const isClass = /class\s+$/.test(lead);
    if (!isClass && lead !== "def ") continue;
    for (const member of new Set(isClass ? text.match(/\b__\w*[^\W_]\b/g) : []))
      derived.set(mangled(name, member), { text: mangled(newName, member), reason });
    for (const prefix of visitorPrefixes(analysis))
      for (const spell of [(word: string): string => word.toLowerCase(), inSnakeCase, String])
        derived.set(prefix + spell(name), {
          text: prefix + spell(newName),
          reason: "A visitor may find this by the name.",
        });
  }
  for (const [word, { text, reason }] of derived)
    for (const path of analysis.pathsMentioning(word))
      for (const start of offsetsOfWord(analysis.readText(path) ?? "", word))
        verdicts.doubt({ path, start, end: start + word.length }, reason, text);
}

const inSnakeCase = (name: string): string => name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase();

/** The `visit_` of each `getattr(self, "visit_" + type(node).__name__)` in the project. */
function visitorPrefixes(analysis: Analysis): Set<string> {
  const texts = analysis.pathsMentioning("__name__").map((path) => analysis.readText(path) ?? "");
  const dispatching = texts.filter((text) => text.includes("getattr(") && text.includes(".__name__"));
  return new Set(dispatching.flatMap((text) => [...text.matchAll(PREFIX)].map(([, prefix = ""]) => prefix)));
}
