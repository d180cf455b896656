/** Where the project turns a string into one of our names: `getattr(x, name)`, `vars(x)[name]`, `Colour[name]`. */
import {
  isNamed,
  isSure,
  lastName,
  membersOf,
  ownMember,
  positionalArguments,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Call, Expression, Node } from "@pylair/parser";
import { classKey } from "../references/entities.ts";
import { mappingAsked, TAKES_NAME_ALONE, TAKES_OBJECT_AND_NAME } from "../references/strings.ts";
import type { Work } from "../references/sweep.ts";
import { someUsedAsValue } from "./attributes.ts";
import { type Carrier, callTaking, referencesTo } from "./flow.ts";
import { type Namespace, namespacesOf } from "./keys.ts";
import { isLoadedModule } from "./module-values.ts";
import { meaningOn } from "./receivers.ts";
import type { Inquiry } from "./verdicts.ts";

const LOOKUP_HOOKS = ["__getattr__", "__getattribute__", "__setattr__", "__delattr__"];
const LOOKUP_WORDS = [
  "getattr",
  "setattr",
  "hasattr",
  "delattr",
  "attrgetter",
  "methodcaller",
  ...LOOKUP_HOOKS,
];
/** In the text of installed code: it takes a name that is no literal to an attribute. */
const LOOKS_UP =
  /\b(?:get|set|has|del)attr\((?:[^,()]|\([^()]*\))+,(?!\s*(["'])\w*\1\s*[,)])|__dict__\.update/;
const LISTS_NAMES = [
  "fields",
  "dir",
  "get_type_hints",
  "_fields",
  "__annotations__",
  "__dataclass_fields__",
  "model_fields",
];
const DECLARES_NAMES = /^(__all__|__slots__|__match_args__)$/;

export class Lookups {
  readonly #inquiry: Inquiry;
  readonly #mayBeAnyValue: boolean;
  #namespaces: readonly Namespace[] | undefined;
  #isListed: boolean | undefined;
  #computed: readonly Carrier[] | undefined;

  private constructor(inquiry: Inquiry, mayBeAnyValue: boolean) {
    this.#inquiry = inquiry;
    this.#mayBeAnyValue = mayBeAnyValue;
  }

  static *of(inquiry: Inquiry): Work<Lookups> {
    const { family } = inquiry.search;
    return new Lookups(
      inquiry,
      family.all("member").length > 0 ||
        (yield* someUsedAsValue(inquiry, family.all("global"))) !== undefined,
    );
  }

  get namespaces(): readonly Namespace[] {
    this.#namespaces ??= namespacesOf(this.#inquiry, (carrier, object) =>
      this.mayHaveIt(carrier.file, object),
    );
    return this.#namespaces;
  }

  /** The calls that may look our name up by a value that is no literal. */
  get computed(): readonly Carrier[] {
    const { analysis } = this.#inquiry.sweep;
    this.#computed ??= LOOKUP_WORDS.flatMap((word) => [...referencesTo(analysis, word)]).flatMap(
      ({ file, nodes }) => {
        const [callee, call] = nodes;
        const names =
          call?.kind === "Call" && call.func === callee ? positionalArguments(call).slice(0, 2) : [];
        return names
          .filter(({ kind }) => kind !== "String")
          .map((name) => ({ file, nodes: [name, ...nodes.slice(1)], wrapping: "" }))
          .filter((carrier) => this.isAt(carrier));
      },
    );
    return this.#computed;
  }

  /** The keys of `Colour[name]` that are no literals, for a member of that enum. */
  get ofEnum(): Carrier[] {
    const {
      sweep: { analysis },
      classes,
      search,
    } = this.#inquiry;
    const enums = [...classes.values()].filter(
      (cls) => analysis.isEnum(cls) && ownMember(cls, search.name)?.declarations[0]?.kind === "variable",
    );
    return enums
      .flatMap((cls) => [...referencesTo(analysis, cls.name)])
      .flatMap(({ file, nodes }) => {
        const [node, holder] = nodes;
        const key = holder?.kind === "Subscript" && holder.value === node ? holder.slice : undefined;
        return key && key.kind !== "String" ? { file, nodes: [key, ...nodes.slice(1)], wrapping: "" } : [];
      });
  }

  /** Whether code gets our name as a string, which it may match with one in `file`: by `fields`, `dir` or an enum's `name`. */
  isListed(file: SourceFile): boolean {
    const {
      sweep: { analysis },
      classes,
      search,
    } = this.#inquiry;
    if (search.family.all("global").length > 0) return /^def __getattr__/m.test(file.text);
    this.#isListed ??=
      [...classes.values()].some((cls) => analysis.isEnum(cls)) ||
      LISTS_NAMES.flatMap((word) => [...referencesTo(analysis, word)]).some(({ file: home, nodes }) => {
        const [node, call] = nodes;
        // An object that lists its own names for `dir` does not use them.
        if (nodes.some((outer) => outer.kind === "FunctionDef" && outer.name.id === "__dir__")) return false;
        const [argument] = call?.kind === "Call" && call.func === node ? positionalArguments(call) : [];
        const object =
          argument ?? (node?.kind === "Attribute" && node.attr.id !== "fields" ? node.value : undefined);
        return (
          object !== undefined &&
          search.family.includes(meaningOn(this.#inquiry, home, analysis.typeOf(home, object)))
        );
      });
    return this.#isListed;
  }

  /** Whether an object may be one that has our name. */
  mayHaveIt(file: SourceFile, object: Expression): boolean {
    const { sweep, search } = this.#inquiry;
    const { analysis } = sweep;
    const type = analysis.typeOf(file, object);
    const meaning = meaningOn(this.#inquiry, file, type);
    if (search.family.includes(meaning)) return true;
    // A class that lacks the name is no other for that, unless it is `object` or derives from one of ours.
    const isSettled =
      isSure(type.certainty) &&
      membersOf(type).every((member) => "cls" in member && !/^(object|type)$/.test(member.cls.name));
    if (isSettled || !meaning.isOpen) return this.#isBaseOfOurs(file, object);
    return this.#mayBeAnyValue || isLoadedModule(analysis, file, object);
  }

  /** Whether an object is known to be of one of our classes, or of one of the project's that they derive from. */
  isOurs(file: SourceFile, object: Expression): boolean {
    const { sweep, search } = this.#inquiry;
    const type = sweep.analysis.typeOf(file, object);
    return (
      search.family.includes(meaningOn(this.#inquiry, file, type)) ||
      ("cls" in type && !type.cls.scope.file.isLibrary && this.#isBaseOfOurs(file, object))
    );
  }

  #isBaseOfOurs(file: SourceFile, object: Expression): boolean {
    const {
      sweep: { analysis },
      classes,
    } = this.#inquiry;
    const keys = membersOf(analysis.typeOf(file, object)).flatMap((member) =>
      "cls" in member ? classKey(analysis, member.cls) : [],
    );
    return [...classes.values()]
      .flatMap((cls) => [...analysis.mro(cls), analysis.metaclassOf(cls) ?? cls])
      .some((cls) => keys.includes(classKey(analysis, cls)));
  }

  /** Whether the value that a carrier holds is looked up there, or declared, as one of our names. */
  isAt(carrier: Carrier): boolean {
    const { file, nodes, wrapping } = carrier;
    const [node, holder] = nodes;
    if (!node || wrapping.includes("w")) return false;
    if (holder?.kind === "Assign" || holder?.kind === "AugAssign")
      return (holder.kind === "Assign" ? holder.targets : [holder.target]).some((target) =>
        isNamed(target, DECLARES_NAMES),
      );
    const mapping = wrapping === "" ? mappingAsked(node, holder) : undefined;
    if (mapping)
      return (
        this.isNamespace(file, mapping) || this.#isOurEnum(file, mapping) || this.#isInMetaclass(file, node)
      );
    if (holder?.kind === "Compare") return this.#isBesideLookup(carrier);
    if (holder?.kind === "DictItem") return holder.key === node && this.#isInMetaclass(file, node);
    const call = callTaking(carrier);
    return call !== undefined && this.#looksUpArgument(carrier, call);
  }

  isNamespace(file: SourceFile, mapping: Node): boolean {
    return this.namespaces.some(({ carriers }) =>
      carriers.some(
        (carrier) =>
          carrier.file.path === file.path &&
          carrier.wrapping === "k" &&
          isSameNode(carrier.nodes[0], mapping),
      ),
    );
  }

  #looksUpArgument({ file, nodes: [node], wrapping }: Carrier, call: Call): boolean {
    const { analysis } = this.#inquiry.sweep;
    const [first, second] = positionalArguments(call);
    const receiver = call.func.kind === "Attribute" ? call.func.value : undefined;
    if (receiver && LOOKUP_HOOKS.includes(lastName(call) ?? "")) {
      // Through a class, the object comes first.
      const isUnbound = analysis.typeOf(file, receiver).kind === "class" && first && second;
      return isUnbound
        ? second === node && this.mayHaveIt(file, first)
        : first === node && this.mayHaveIt(file, receiver);
    }
    if (isNamed(call, TAKES_OBJECT_AND_NAME) && first && second)
      return second === node && this.mayHaveIt(file, first);
    if (isNamed(call, TAKES_NAME_ALONE)) return this.#mayBeAnyValue;
    if (lastName(call) === "itemgetter") return this.namespaces.length > 0;
    if (isNamed(receiver, DECLARES_NAMES)) return true;
    if (lastName(call) === "update" && receiver) return this.isNamespace(file, receiver);
    if (isNamed(call, /^(import_module|__import__)$/))
      return this.#inquiry.search.family.all("module").length > 0;
    // What the project's own functions do with it has been followed. An installed one is judged by its text.
    return (
      this.#mayBeAnyValue &&
      wrapping.length <= 1 &&
      analysis.signatures(analysis.typeOf(file, call.func)).some(({ function: callee }) => {
        const written = callee?.scope.file.isLibrary ? callee.scope.declaration : undefined;
        const [source = written] = written ? analysis.sourceOf(written) : [];
        return source?.kind === "function" && LOOKS_UP.test(source.scope.file.textOf(source.definition));
      })
    );
  }

  /** `if name == "size"` in a function that also looks `name` up, or that is asked for missing attributes. */
  #isBesideLookup({ file, nodes }: Carrier): boolean {
    const body = nodes.find((node) => node.kind === "FunctionDef");
    if (!body) return false;
    const cls = scopeAt(file, body.start).declaration;
    const isOwn =
      cls?.kind === "class"
        ? this.#inquiry.classes.has(classKey(this.#inquiry.sweep.analysis, cls))
        : this.#inquiry.search.family.all("global").some(({ path }) => path === file.path);
    const isInside = (other: Carrier): boolean =>
      other.file.path === file.path && other.nodes.some((node) => isSameNode(node, body));
    return (
      (isOwn && LOOKUP_HOOKS.includes(body.name.id)) ||
      this.computed.some(isInside) ||
      this.namespaces.some(({ origin }) => isInside(origin))
    );
  }

  #isOurEnum(file: SourceFile, mapping: Expression): boolean {
    const {
      sweep: { analysis },
      classes,
    } = this.#inquiry;
    const owner = mapping.kind === "Attribute" && mapping.attr.id === "__members__" ? mapping.value : mapping;
    return membersOf(analysis.typeOf(file, owner)).some(
      (type) =>
        type.kind === "class" && analysis.isEnum(type.cls) && classes.has(classKey(analysis, type.cls)),
    );
  }

  /** A metaclass gets the body of a class as a dict. */
  #isInMetaclass(file: SourceFile, node: Node): boolean {
    const {
      sweep: { analysis },
      classes,
    } = this.#inquiry;
    const cls = scopeAt(file, node.start).enclosingClass?.declaration;
    return [...classes.values()].some((own) => {
      const metaclass = cls && analysis.metaclassOf(own);
      return (
        metaclass &&
        analysis.mro(metaclass).some((base) => classKey(analysis, base) === classKey(analysis, cls))
      );
    });
  }
}

const isSameNode = (a: Node | undefined, b: Node): boolean => a?.start === b.start && a.end === b.end;
