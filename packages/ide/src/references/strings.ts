import {
  insideQuotes,
  isNamed,
  isSure,
  keywordValue,
  lastName,
  membersOf,
  ownerOf,
  positionalArguments,
  type Scope,
  scopeAt,
  type Type,
} from "@pylair/inference";
import type { Expression, Node, StringLiteral } from "@pylair/parser";
import { attributeMeaning } from "./attributes.ts";
import { dottedPathMeaning, mentionMeaning } from "./documentation.ts";
import { keywordMeaning } from "./keywords.ts";
import { entityUnderName } from "./names.ts";
import type { Meaning, Reader } from "./occurrence.ts";

/** Calls that take an object and then the name of one of its attributes. */
export const TAKES_OBJECT_AND_NAME = /^((get|set|has|del)attr|getattr_static|__(set|del)attr__|object|spy)$/;
export const TAKES_NAME_ALONE = /^(attrgetter|methodcaller)$/;
/** Calls whose first argument repeats the name that they are assigned to. */
const NAMES_ITS_RESULT =
  /^(TypeVar|TypeVarTuple|ParamSpec|NewType|TypeAliasType|namedtuple|NamedTuple|TypedDict|make_dataclass|(Int|Str)?(Enum|Flag))$/;
const LOOKS_UP_KEY = /^(get|pop|setdefault)$/;
const LISTS_MEMBERS = /^(__slots__|_fields_|__match_args__)$/;
export const NAME_LIST = /^[\p{ID_Continue}\s,]*$/u;

const TEXT: Meaning = { form: "text", entities: [] };

/** What the name means at `start` in a string that is no annotation. `holders` are innermost first. */
export function stringMeaning(
  reader: Reader,
  literal: StringLiteral,
  holders: readonly Node[],
  start: number,
): Meaning | undefined {
  const { file, entities } = reader;
  if (literal.isBytes) return undefined;
  if (holders[0]?.kind === "Expr")
    return reader.skipped.has("mention") ? undefined : mentionMeaning(reader, literal, holders, start);
  const named = reader.analysis.namesInString(file, literal).find((name) => name.start === start);
  if (named) {
    const found = named.definitions.map((definition) => entityUnderName(reader, definition));
    return {
      form: "literal",
      entities: found,
      isDefinition: named.isDeclaration,
      isOpen: !isSure(named.certainty ?? "declared"),
    };
  }
  const imported = importedMeaning(reader, literal, holders, start);
  if (imported) return imported;
  const scope = scopeAt(file, start);
  if (NAME_LIST.test(literal.value)) {
    const listed = listedMeaning(reader, literal, holders, scope, start);
    if (listed || literal.value !== entities.name) return listed;
    return (
      keyMeaning(reader, literal, holders, scope) ?? nameArgumentMeaning(reader, literal, holders) ?? TEXT
    );
  }
  const dotted = dottedPathMeaning(reader, literal, start);
  if (dotted) return dotted;
  const isLink = /^[\p{ID_Continue}.]+$/u.test(literal.value) && isNamed(holders[0], TAKES_NAME_ALONE);
  return isLink ? { form: "attribute", entities: [], isOpen: true } : undefined;
}

/** The last part of the name in `import_module(".util", __name__)`, or the whole of it in `["-m", "util"]`. */
function importedMeaning(
  { analysis, entities, file }: Reader,
  literal: StringLiteral,
  [holder]: readonly Node[],
  start: number,
): Meaning | undefined {
  const call =
    holder?.kind === "Call" && isNamed(holder, /^(import_module|__import__|run_module)$/)
      ? holder
      : undefined;
  const before = holder?.kind === "List" ? holder.elts[holder.elts.indexOf(literal) - 1] : undefined;
  // `git commit -m` takes a message.
  const isRun =
    before?.kind === "String" &&
    before.value === "-m" &&
    /python|executable/.test(file.textOf(holder ?? before));
  if (call?.arguments[0] !== literal && !isRun) return undefined;
  const written = file.text.slice(insideQuotes(file.text, literal).start, start + entities.name.length);
  const anchor = call && (positionalArguments(call)[1] ?? keywordValue(call.arguments, "package"));
  const isOwnPackage =
    lastName(anchor) === "__package__" ||
    (lastName(anchor) === "__name__" && /__init__\.py$/.test(file.path));
  const isRelative = written.startsWith(".");
  const name =
    isRelative && anchor?.kind === "String" && !written.startsWith("..") ? anchor.value + written : written;
  const module = !name.startsWith(".") || isOwnPackage ? analysis.module(name, file) : undefined;
  return module && { form: "literal", entities: [entities.module(module)] };
}

/** The submodule in `f"{__name__}.util"` or `__package__ + ".util"`. */
export function submoduleMeaning({ analysis, entities, file }: Reader, start: number): Meaning | undefined {
  const [, anchor] =
    /(__name__|__package__)(?:\}|\s*\+\s*["'])\.$/.exec(file.text.slice(Math.max(0, start - 30), start)) ??
    [];
  const isPackage = anchor === "__package__" || (anchor !== undefined && /__init__\.py$/.test(file.path));
  const module = isPackage ? analysis.module(`.${entities.name}`, file) : undefined;
  return module && { form: "literal", entities: [entities.module(module)] };
}

/** The name in a list of names: of slots, of exports, or of a named tuple's fields. */
function listedMeaning(
  reader: Reader,
  literal: StringLiteral,
  holders: readonly Node[],
  scope: Scope,
  start: number,
): Meaning | undefined {
  const { analysis, entities, file } = reader;
  const isSplit = holders[0]?.kind === "Attribute" && holders[0].attr.id === "split";
  const outer = holders.findIndex(
    ({ kind }, level) =>
      !(isSplit && level < 2) && !/^(Tuple|List|Set|Dict|DictItem|BinOp|Keyword)$/.test(kind),
  );
  const holder = holders[outer];
  const own = (owner: Scope, isDefinition = false): Meaning => ({
    form: "literal",
    entities: [entities.inScope(analysis, owner)],
    isDefinition,
  });
  if (holder?.kind === "Assign" || holder?.kind === "AnnAssign" || holder?.kind === "AugAssign") {
    const target = lastName(holder.kind === "Assign" ? holder.targets[0] : holder.target) ?? "";
    if (literal.value !== entities.name && !isSplit) return undefined;
    if (scope.kind === "class")
      return LISTS_MEMBERS.test(target) ? own(scope, target !== "__match_args__") : undefined;
    // `__all__` may be built from other lists, or in a branch for another platform.
    const feedsExports = target === "__all__" || new RegExp(`^__all__.*\\b${target}\\b`, "m").test(file.text);
    return scope.kind === "module" && target !== "" && feedsExports ? own(scope) : undefined;
  }
  if (holder?.kind !== "Call") return undefined;
  const callee = lastName(holder) ?? "";
  const around = holders[outer + 1];
  const argument = holders[outer - 1] ?? literal;
  const isFirst = argument === holder.arguments[0];
  if (!NAMES_ITS_RESULT.test(callee)) return undefined;
  if (isFirst) {
    const isSame =
      around?.kind === "Assign" && around.targets.some((target) => lastName(target) === entities.name);
    const owner = isSame && ownerOf(scope, entities.name);
    return owner ? own(owner) : undefined;
  }
  const made = analysis.typeOf(file, holder);
  if (made.kind !== "class" || !made.cls.synthetic?.fields.some(({ node }) => node.start === start))
    return undefined;
  return { form: "literal", entities: [entities.member(analysis, made.cls)], isDefinition: true };
}

/** `getattr(x, "name")` and its relatives. */
function nameArgumentMeaning(
  reader: Reader,
  literal: StringLiteral,
  [call]: readonly Node[],
): Meaning | undefined {
  const { analysis, file } = reader;
  if (call?.kind !== "Call") return undefined;
  const callee = lastName(call) ?? "";
  const [first, second] = positionalArguments(call);
  if (TAKES_NAME_ALONE.test(callee) && (first === literal || callee === "attrgetter"))
    return { form: "attribute", entities: [], isOpen: true };
  const isOwnHook = first === literal && /^__(getattr|getattribute|setattr|delattr)__$/.test(callee);
  const receiver = isOwnHook && call.func.kind === "Attribute" ? call.func.value : undefined;
  const object = receiver ?? (second === literal && TAKES_OBJECT_AND_NAME.test(callee) ? first : undefined);
  if (!object || reader.skipped.has("attribute")) return undefined;
  return {
    ...attributeMeaning(reader, analysis.typeOf(file, object)),
    isWrite: /(set|del)attr/.test(callee),
  };
}

/** The name as a key: of a namespace, a typed dict or an enum, or of the keywords in `f(**{"name": …})`. */
function keyMeaning(reader: Reader, literal: StringLiteral, holders: readonly Node[], scope: Scope) {
  const { analysis, entities, file } = reader;
  const [parent, dict, spread, call] = holders;
  if (parent?.kind === "DictItem" && parent.key === literal && dict?.kind === "Dict") {
    if (spread?.kind === "Keyword" && !spread.name && call?.kind === "Call")
      return reader.skipped.has("keyword") ? undefined : keywordMeaning(reader, call);
    return reader.skipped.has("attribute")
      ? undefined
      : fieldMeaning(reader, analysis.expectedType(file, dict));
  }
  const mapping = mappingAsked(literal, parent);
  if (!mapping) return undefined;
  if (mapping.kind === "Call" && lastName(mapping) === "globals")
    return { form: "literal", entities: [entities.inScope(analysis, scope.file.scope)] } satisfies Meaning;
  if (reader.skipped.has("attribute")) return undefined;
  const object = namespaceOwner(mapping);
  if (object) return attributeMeaning(reader, analysis.typeOf(file, object));
  return fieldMeaning(reader, analysis.typeOf(file, mapping));
}

/** The mapping in `m["name"]`, `m.get("name")` or `"name" in m`. */
export function mappingAsked(literal: Node, parent: Node | undefined): Expression | undefined {
  if (parent?.kind === "Subscript") return parent.slice === literal ? parent.value : undefined;
  if (parent?.kind === "Compare")
    return parent.left === literal && parent.ops[0]?.endsWith("in") ? parent.comparators[0] : undefined;
  if (parent?.kind !== "Call" || parent.arguments[0] !== literal || parent.func.kind !== "Attribute")
    return undefined;
  return LOOKS_UP_KEY.test(parent.func.attr.id) ? parent.func.value : undefined;
}

/** The `x` of `x.__dict__`, `vars(x)` or `asdict(x)`. */
function namespaceOwner(mapping: Expression): Expression | undefined {
  if (mapping.kind === "Attribute") return mapping.attr.id === "__dict__" ? mapping.value : undefined;
  if (mapping.kind !== "Call") return undefined;
  if (mapping.func.kind === "Attribute" && lastName(mapping) === "_asdict") return mapping.func.value;
  return isNamed(mapping, /^(vars|asdict)$/) ? positionalArguments(mapping)[0] : undefined;
}

function fieldMeaning(reader: Reader, mapping: Type): Meaning | undefined {
  const { analysis, entities } = reader;
  const found = membersOf(mapping).flatMap((member) => {
    const isEnum = member.kind === "class" && analysis.isEnum(member.cls);
    const hasField = analysis.dictKeys(member).some((key) => key.name === entities.name && key.declaration);
    return isEnum || hasField ? attributeMeaning(reader, member).entities : [];
  });
  return found.length > 0 ? { form: "literal", entities: found } : undefined;
}
