import type { FunctionDef } from "@pylair/parser";
import {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  newVariable,
  type VariableDeclaration,
} from "./declaration.ts";
import { bodyOf, type Scope } from "./scope.ts";
import { scopeAt } from "./scope-at.ts";
import { finalDeclarations, ownerOf } from "./symbols.ts";
import { stringsIn } from "./syntax.ts";

/** Text that may assign to an attribute. It finds too much, and binding then decides. */
const MAYBE_ASSIGNED = /\.([\w\u0080-\uffff]+)(?= *(?:=(?!=)|: *[\w"'(]|[,)\]][\w., *()[\]]* =(?!=)))/g;
const MAYBE_BOUND_OTHERWISE = /(?:as|for) \w+\.(\w+)|setattr_*\(\s*\w+,\s*["'](\w+)/g;
const NONE: readonly VariableDeclaration[] = [];
const tables = new WeakMap<ClassDeclaration, ClassAttributes>();

interface Listed {
  readonly name: string;
  readonly declarations: readonly Declaration[];
}

/** The attributes that one class declares itself. Only the methods that may assign a name are parsed for it. */
export class ClassAttributes {
  readonly #body: Scope | undefined;
  /** Fields of a class made by a call, slots, and what the module assigns to the class afterwards. */
  readonly #extra = new Map<string, VariableDeclaration[]>();
  readonly #assigned = new Map<string, readonly VariableDeclaration[]>();
  readonly #firstAssigned = new Map<string, VariableDeclaration | undefined>();
  readonly #lists: (readonly Listed[] | undefined)[] = [];
  /** For each name, the offsets at which the text may assign it. */
  #candidates: Map<string, number[]> | undefined;

  static of(cls: ClassDeclaration): ClassAttributes {
    let table = tables.get(cls);
    if (!table) {
      table = new ClassAttributes(cls);
      tables.set(cls, table);
    }
    return table;
  }

  private constructor(cls: ClassDeclaration) {
    this.#body = bodyOf(cls);
    const listed = cls.synthetic?.fields ?? [];
    const extra = cls.scope.file.isStub
      ? listed
      : [
          ...listed,
          ...this.#listedNames("__slots__"),
          ...this.#listedNames("_fields_"),
          ...assignedFromOutside(cls),
        ];
    for (const field of extra) this.#extra.set(field.name, [...(this.#extra.get(field.name) ?? NONE), field]);
  }

  /** What the class itself holds under `name`. */
  onClass(name: string): readonly Declaration[] {
    const inBody = this.#body ? finalDeclarations(this.#body, name) : NONE;
    const extra = this.#extra.get(name);
    return extra ? [...inBody, ...extra] : inBody;
  }

  /** The assignments to `self.name` in the class's methods, those of `__init__` first. */
  onInstance(name: string): readonly VariableDeclaration[] {
    if (!this.#findCandidates().has(name)) return NONE;
    let found = this.#assigned.get(name);
    if (!found) {
      const isInInit = ({ scope }: Declaration): number => Number(scope.declaration?.name === "__init__");
      found = [...this.#assignments(name)].sort((a, b) => isInInit(b) - isInInit(a));
      this.#assigned.set(name, found);
    }
    return found;
  }

  /** One assignment to `self.name`. A list of members needs no more, and so parses few methods besides `__init__`. */
  anyOnInstance(name: string): VariableDeclaration | undefined {
    if (!this.#firstAssigned.has(name))
      this.#firstAssigned.set(name, this.#assignments(name).next().value ?? undefined);
    return this.#firstAssigned.get(name);
  }

  *#assignments(name: string): Generator<VariableDeclaration> {
    const seen = new Set<Scope>();
    for (const offset of this.#findCandidates().get(name) ?? []) {
      const scope = this.#body && scopeAt(this.#body.file, offset);
      if (!scope || seen.has(scope)) continue;
      seen.add(scope);
      yield* scope.bindings.attributes.filter(
        (attribute) => attribute.name === name && this.#isOwn(attribute),
      );
    }
  }

  /** All that the class, or an instance of it, has from this class. An attribute shows one of its assignments. */
  listed(isOnInstance: boolean): readonly Listed[] {
    const index = Number(isOnInstance);
    this.#lists[index] ??= [...this.#possibleNames()].flatMap((name): Listed | [] => {
      const onClass = this.onClass(name);
      if (onClass.length > 0) return { name, declarations: onClass };
      const assigned = isOnInstance ? this.anyOnInstance(name) : undefined;
      return assigned ? { name, declarations: [assigned] } : [];
    });
    return this.#lists[index];
  }

  #possibleNames(): Set<string> {
    return new Set([
      ...(this.#body?.bindings.symbols.keys() ?? []),
      ...this.#extra.keys(),
      ...this.#findCandidates().keys(),
    ]);
  }

  #findCandidates(): ReadonlyMap<string, readonly number[]> {
    if (this.#candidates) return this.#candidates;
    this.#candidates = new Map();
    if (!this.#body || this.#body.file.isStub) return this.#candidates;
    const { file, node } = this.#body;
    const text = file.textOf(node);
    const isBoundOtherwise =
      text.includes("setattr") || text.includes("as self.") || text.includes("for self.");
    for (const match of [
      ...text.matchAll(MAYBE_ASSIGNED),
      ...(isBoundOtherwise ? text.matchAll(MAYBE_BOUND_OTHERWISE) : []),
    ]) {
      const name = match[1] ?? match[2] ?? "";
      const offsets = this.#candidates.get(name) ?? [];
      offsets.push(node.start + match.index);
      this.#candidates.set(name, offsets);
    }
    return this.#candidates;
  }

  #isOwn({ receiver, scope }: VariableDeclaration): boolean {
    if (receiver?.kind !== "Name") return false;
    const method = ownerOf(scope, receiver.id);
    if (method?.node.kind !== "FunctionDef" || method.outer !== this.#body) return false;
    if (method.parameters[0]?.name === receiver.id) return !isStatic(method.node);
    return (method.bindings.symbols.get(receiver.id) ?? []).some(isNewInstance);
  }

  /** The names in `__slots__`, or the first of each pair in a ctypes structure's `_fields_`. */
  #listedNames(listName: string): VariableDeclaration[] {
    return (this.#body?.bindings.symbols.get(listName) ?? []).flatMap((list) => {
      const value = assignedValue(list);
      const pairs =
        value && "elts" in value
          ? value.elts.flatMap((pair) => (pair.kind === "Tuple" ? stringsIn(pair).slice(0, 1) : []))
          : [];
      return [...stringsIn(value), ...pairs].map((name) =>
        newVariable({
          name: name.value,
          node: { start: name.start + 1, end: name.end - 1 },
          scope: list.scope,
          statement: name,
        }),
      );
    });
  }
}

function isStatic(method: FunctionDef): boolean {
  return method.decorators.some((decorator) => decorator.kind === "Name" && decorator.id === "staticmethod");
}

/** Whether a variable holds what `super().__new__(cls)` or `cls(…)` made. */
function isNewInstance(declaration: Declaration): boolean {
  const value = assignedValue(declaration);
  if (value?.kind !== "Call") return false;
  return value.func.kind === "Attribute"
    ? value.func.attr.id === "__new__"
    : value.func.kind === "Name" && value.func.id === "cls";
}

/** Statements such as `Config.default = Config()` beside the class. */
function assignedFromOutside({ scope, name }: ClassDeclaration): VariableDeclaration[] {
  return scope.bindings.attributes.filter(
    ({ receiver }) => receiver?.kind === "Name" && receiver.id === name,
  );
}
