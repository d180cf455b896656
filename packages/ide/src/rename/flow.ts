/**
 * Follows a written value forwards, to every expression that may hold it: through containers, variables,
 * attributes, arguments and results. It is how a string or a key is proved never to get where it would matter.
 *
 * It goes by names, so it finds too much and not too little: `.columns` is taken for every `.columns`.
 */
import {
  type Analysis,
  allDeclarations,
  assignedValue,
  bodyOf,
  type Declaration,
  type FunctionDeclaration,
  hasUnknown,
  isDunder,
  isNamed,
  isProperty,
  isTarget,
  lastName,
  membersOf,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type ParameterDeclaration,
  referenceIn,
  type SignatureParameter,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Argument, Call, Node, Range } from "@pylair/parser";
import { classKey } from "../references/entities.ts";
import { implementationOf } from "../references/keywords.ts";

/** An expression that may hold the value. A `Keyword` stands for the keys that it gives its call. */
export interface Carrier {
  readonly file: SourceFile;
  /** The expression, and the nodes around it. */
  readonly nodes: readonly Node[];
  /** What the value is in, outermost first: `i` as an item, `k` as a key, `w` as a word among others. */
  readonly wrapping: string;
}

export interface Flow {
  readonly carriers: readonly Carrier[];
  /** False if the value went somewhere that could not be followed. */
  readonly isComplete: boolean;
}

const MAX_CARRIERS = 400;
const MAX_WRAPPING = 4;

const KEEPS_SHAPE = /^((deep)?copy|cast|dict|\w+Dict|MappingProxyType|ChainMap|str|intern)$/;
const COLLECTS =
  /^(list|tuple|(frozen)?set|sorted|reversed|iter|filter|chain|deque|union|difference|intersection)$/;
const PAIRS_UP = /^(zip|enumerate|product)$/;

/** `key` is the word that the value spells, which a parameter of that name takes out of a call's keywords. */
export function follow(analysis: Analysis, starts: readonly Carrier[], key = ""): Flow {
  const carriers = [...starts];
  const seen = new Set(starts.map(identityOf));
  const steps = new Steps(analysis, key);
  for (const carrier of carriers) {
    for (const next of steps.after(carrier)) {
      if (seen.has(identityOf(next)) || next.wrapping.length > MAX_WRAPPING) continue;
      if (carriers.push(next) > MAX_CARRIERS) return { carriers, isComplete: false };
      seen.add(identityOf(next));
    }
  }
  return { carriers, isComplete: !steps.isLost };
}

/** Wherever the variable or attribute at the head of `nodes` is read. */
export function usesOfHolder(analysis: Analysis, holder: Carrier): Carrier[] {
  return new Steps(analysis, "").stored(holder);
}

/** Each place in the project where a word stands in code, as the whole reference that ends in it. */
export function* referencesTo(
  analysis: Analysis,
  word: string,
  files?: readonly SourceFile[],
  range?: Range,
): Generator<Carrier> {
  for (const file of files ?? analysis.pathsMentioning(word).flatMap((path) => analysis.file(path) ?? []))
    for (const start of file.isStub ? [] : offsetsOfWord(file.text, word, range)) {
      const { node, holders } = referenceIn(nodesAt(file, start));
      if (node?.end === start + word.length && (node.kind === "Name" || node.kind === "Attribute"))
        yield { file, nodes: [node, ...holders], wrapping: "" };
    }
}

/** The parameters that may get one of a call's arguments. */
export function parametersFor(
  parameters: readonly SignatureParameter[],
  call: Call,
  argument: Argument,
): SignatureParameter[] {
  const rest = (category: string): SignatureParameter[] =>
    parameters.filter((other) => other.category === category);
  if (argument.kind === "Keyword") {
    const own = parameters.find(
      ({ name, category }) => name === argument.name?.id && !category.startsWith("var-"),
    );
    return own ? [own] : argument.name ? rest("var-keyword") : [...parameters];
  }
  const positional = parameters.filter(
    ({ category }) => category === "ordinary" || category === "positional-only",
  );
  const index = call.arguments.indexOf(argument);
  const star = call.arguments.findIndex(({ kind }) => kind === "Starred");
  if (star >= 0 && star <= index) return [...positional.slice(star), ...rest("var-positional")];
  return index < positional.length ? positional.slice(index, index + 1) : rest("var-positional");
}

/** The call that a carrier is an argument of. */
export function callTaking({ nodes: [node, holder, outer] }: Carrier): Call | undefined {
  const call = holder?.kind === "Keyword" ? outer : holder;
  return call?.kind === "Call" && call.func !== node ? call : undefined;
}

/** Whether a string in one of its function's decorators names it, and no name stands for the values. */
export function isFilledByDecorator({ name, scope: { node, file } }: ParameterDeclaration): boolean {
  return (node.kind === "FunctionDef" ? node.decorators : []).some((decorator) => {
    const [names, values] = decorator.kind === "Call" ? decorator.arguments : [];
    return (
      names !== undefined &&
      values !== undefined &&
      "elts" in values &&
      offsetsOfWord(file.text, name, names).length > 0
    );
  });
}

function isNewContainer(declaration: Declaration): boolean {
  if (declaration.kind === "parameter") return declaration.parameter.category.startsWith("var-");
  const value = assignedValue(declaration);
  return value?.kind === "Call"
    ? isNamed(value, /^((deep)?copy|\w*[dD]ict|list|set|deque|sorted|split)$/)
    : /^(Dict|List|Set)(Comp)?$/.test(value?.kind ?? "");
}

const identityOf = ({ file, nodes: [node], wrapping }: Carrier): string =>
  `${node?.kind} ${node?.start} ${node?.end} ${wrapping} ${file.path}`;

const outwards = (carrier: Carrier, levels: number, wrapping = carrier.wrapping): Carrier[] => [
  { file: carrier.file, nodes: carrier.nodes.slice(levels), wrapping },
];

/** `node` is a child of the node that is `level` places out from the carrier. */
const beside = ({ file, nodes }: Carrier, level: number, node: Node, wrapping: string): Carrier => ({
  file,
  nodes: [node, ...nodes.slice(level)],
  wrapping,
});

/** A rename follows many values, and they pass the same places. */
const remembered = new WeakMap<Analysis, Map<unknown, unknown>>();

function once<T>(analysis: Analysis, key: unknown, compute: () => T): T {
  const known = remembered.get(analysis) ?? new Map<unknown, unknown>();
  remembered.set(analysis, known);
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as T;
}

class Steps {
  isLost = false;
  readonly #analysis: Analysis;
  readonly #key: string;

  constructor(analysis: Analysis, key: string) {
    this.#analysis = analysis;
    this.#key = key;
  }

  after(carrier: Carrier): Carrier[] {
    const { nodes, wrapping } = carrier;
    const [node, holder, outer] = nodes;
    const inner = wrapping.slice(1);
    switch (holder?.kind) {
      case "Tuple":
      case "List":
      case "Set":
      case "ListComp":
      case "SetComp":
      case "GeneratorExp":
        return outwards(carrier, 1, `i${wrapping}`);
      case "DictComp":
        return outwards(carrier, 1, (holder.key === node ? "k" : "i") + wrapping);
      case "DictItem":
        return outwards(carrier, 2, (holder.key === node ? "k" : holder.key ? "i" : "") + wrapping);
      case "Starred":
        return wrapping ? outwards(carrier, 1, inner) : [];
      case "BinOp":
        return wrapping && holder.op !== "%" ? outwards(carrier, 1) : [];
      case "BoolOp":
      case "Await":
        return outwards(carrier, 1);
      case "IfExp":
        return holder.test === node ? [] : outwards(carrier, 1);
      case "NamedExpr":
        return [...outwards(carrier, 1), ...this.stored(beside(carrier, 1, holder.target, wrapping))];
      case "For":
      case "Comprehension":
        return holder.iter === node && /^[ik]/.test(wrapping)
          ? this.stored(beside(carrier, 1, holder.target, inner))
          : [];
      case "Assign":
        return holder.value === node
          ? holder.targets.flatMap((target) => this.stored(beside(carrier, 1, target, wrapping)))
          : [];
      case "AnnAssign":
      case "AugAssign":
        return holder.value === node ? this.stored(beside(carrier, 1, holder.target, wrapping)) : [];
      case "WithItem":
        return holder.target && holder.context === node
          ? this.stored(beside(carrier, 1, holder.target, wrapping))
          : [];
      case "Parameter":
        return holder.default === node && (outer?.kind === "FunctionDef" || outer?.kind === "Lambda")
          ? this.#variable(carrier.file, holder.name.id, outer, wrapping)
          : [];
      case "Subscript":
        if (holder.value !== node)
          return outer && "targets" in outer && outer.targets.includes(holder)
            ? this.#added(beside(carrier, 1, holder.value, `k${wrapping}`))
            : [];
        if (holder.slice.kind === "Slice") return outwards(carrier, 1, wrapping === "w" ? "" : wrapping);
        return wrapping.startsWith("i") ? outwards(carrier, 1, inner) : [];
      case "Attribute":
        // A member of an enum holds its value.
        if (holder.attr.id === "value" && isNamed(node, /^[A-Z][A-Z\d_]*$/)) return outwards(carrier, 1);
        return outer?.kind === "Call" && outer.func === holder
          ? this.#methodResult(carrier, holder.attr.id)
          : [];
      case "Lambda":
        return holder.body === node ? outwards(carrier, 1) : [];
      case "Return":
      case "YieldFrom":
        return this.#returned(carrier, wrapping);
      case "Yield":
        return this.#returned(carrier, `i${wrapping}`);
      case "Keyword":
        if (!holder.name) return outwards(carrier, 1);
        return outer?.kind === "Call" ? this.#passed(beside(carrier, 2, holder, wrapping), outer, false) : [];
      case "Call":
        // A class stands for its instances, and a lambda for its result.
        if (holder.func === node) return wrapping ? [] : outwards(carrier, 1);
        return this.#passed(carrier, holder, node?.kind === "Keyword");
      default:
        return [];
    }
  }

  /** The head of `target.nodes` is given the value. */
  stored(target: Carrier): Carrier[] {
    const { file, nodes, wrapping } = target;
    const [node] = nodes;
    switch (node?.kind) {
      case "Tuple":
      case "List":
        return wrapping
          ? node.elts.flatMap((element) => this.stored(beside(target, 0, element, wrapping.slice(1))))
          : [];
      case "Starred":
        return this.stored(beside(target, 0, node.value, `i${wrapping}`));
      case "Subscript":
        return this.#added(beside(target, 0, node.value, `i${wrapping}`));
      case "Attribute":
        return isDunder(node.attr.id) ? [] : this.#attribute(node.attr.id, wrapping, target);
      case "Name": {
        const owner = ownerOf(scopeAt(file, node.start), node.id) ?? file.scope;
        if (owner.kind === "module")
          return this.#reads(this.#references(node.id), wrapping).filter(
            (use) => ownerOf(scopeAt(use.file, use.nodes[0]?.start ?? 0), node.id)?.kind !== "function",
          );
        const own = this.#variable(file, node.id, owner.node, wrapping);
        return owner.kind === "class" ? [...own, ...this.#attribute(node.id, wrapping, target)] : own;
      }
      default:
        return [];
    }
  }

  /** The container at the head of `nodes` gains the value. One that was made elsewhere has other names there. */
  #added(container: Carrier): Carrier[] {
    const {
      file,
      nodes: [node],
    } = container;
    const owner = node?.kind === "Name" ? ownerOf(scopeAt(file, node.start), node.id) : undefined;
    if (
      node?.kind === "Name" &&
      owner?.kind === "function" &&
      !allDeclarations(owner, node.id).every(isNewContainer)
    )
      this.isLost = true;
    return this.stored(container);
  }

  #references(word: string): readonly Carrier[] {
    return once(this.#analysis, `references ${word}`, () => [...referencesTo(this.#analysis, word)]);
  }

  #reads(references: Iterable<Carrier>, wrapping: string): Carrier[] {
    return [...references].flatMap((use) =>
      isTarget(use.nodes) && use.nodes[1]?.kind !== "AugAssign" ? [] : { ...use, wrapping },
    );
  }

  #variable(file: SourceFile, name: string, region: Node, wrapping: string): Carrier[] {
    const uses = offsetsOfWord(file.text, name, region).map((start) => ({
      file,
      nodes: nodesAt(file, start),
      wrapping,
    }));
    return this.#reads(
      uses.filter(({ nodes }) => nodes[0]?.kind === "Name"),
      wrapping,
    );
  }

  /** `self.name` in one class is not `self.name` in an unrelated one. */
  #attribute(name: string, wrapping: string, source?: Carrier): Carrier[] {
    const own = source && this.#lineage(source);
    const mayBeIt = (use: Carrier): boolean => {
      const other = own && this.#lineage(use);
      return !other || own.some((key) => other.includes(key));
    };
    const uses = [...this.#references(name)].filter(({ nodes }) => nodes[0]?.kind === "Attribute");
    return this.#reads(uses.filter(mayBeIt), wrapping);
  }

  /** For a member that is reached through its own class, the keys of that class and of the project's relatives. */
  #lineage({ file, nodes: [node] }: Carrier): string[] | undefined {
    if (!node || (node.kind === "Attribute" && !isNamed(node.value, /^(self|cls)$/))) return undefined;
    const scope = scopeAt(file, node.start);
    const cls = scope.kind === "class" ? scope.declaration : scope.enclosingClass?.declaration;
    if (cls?.kind !== "class") return undefined;
    // A mixin meets the class that it serves in a subclass of both.
    const analysis = this.#analysis;
    return once(analysis, cls, () =>
      [cls, ...analysis.subclasses(cls)]
        .flatMap((relative) => analysis.mro(relative))
        .filter(({ scope }) => !scope.file.isLibrary)
        .map((relative) => classKey(analysis, relative)),
    );
  }

  #methodResult(carrier: Carrier, method: string): Carrier[] {
    const { wrapping } = carrier;
    const [layer, inner] = [wrapping.charAt(0), wrapping.slice(1)];
    const result = (to: string): Carrier[] => outwards(carrier, 2, to);
    if (/^(r?split|splitlines|r?partition)$/.test(method)) return /^w?$/.test(wrapping) ? result("i") : [];
    if (/^(get|pop|popleft|setdefault)$/.test(method)) return layer === "i" ? result(inner) : [];
    if (wrapping === "w" && /^([lr]?strip|remove(pre|suf)fix|replace)$/.test(method))
      return [...result(""), ...result("w")];
    if (method === "items") return layer ? result(`ii${inner}`) : [];
    if (method === "keys" || method === "values")
      return layer === (method === "keys" ? "k" : "i") ? result(`i${inner}`) : [];
    return /^(copy|[lr]?strip|lower|replace|union|difference|intersection)$/.test(method)
      ? result(wrapping)
      : [];
  }

  #returned({ file, nodes: [node] }: Carrier, wrapping: string): Carrier[] {
    const owner = node && scopeAt(file, node.start).declaration;
    if (owner?.kind !== "function" || /^__(repr|str)__$/.test(owner.name)) return [];
    if (isDunder(owner.name)) this.isLost = true;
    const isRead = isProperty(owner);
    return [...this.#references(owner.name)].flatMap((use) => {
      const [callee, call] = use.nodes;
      return outwards(use, Number(!isRead && call?.kind === "Call" && call.func === callee), wrapping);
    });
  }

  /** The head of `argument.nodes` is one of the call's arguments. With `asKeys`, the value is in its keywords. */
  #passed(argument: Carrier, call: Call, asKeys: boolean): Carrier[] {
    const { file, nodes, wrapping } = argument;
    const node = call.arguments.find((other) => other === nodes[0]);
    const callee = lastName(call) ?? "";
    const own = node && this.#parameterLists(file, call);
    if (!node || !own) return [];
    const taken = own.flatMap((parameters) => {
      const isKey = asKeys && wrapping === "k";
      const takers = isKey
        ? parameters.some(({ name }) => name === this.#key)
          ? []
          : parameters.filter(({ category }) => category === "var-keyword")
        : parametersFor(parameters, call, node);
      return takers.flatMap(({ declaration, category }) => {
        if (!declaration) return [];
        const [isRest, { scope, name }] = [category.startsWith("var-"), declaration];
        const inside = asKeys ? (isRest ? wrapping : wrapping.slice(1)) : isRest ? `i${wrapping}` : wrapping;
        return declaration.kind === "parameter"
          ? this.#variable(scope.file, name, scope.node, inside)
          : this.#attribute(name, inside);
      });
    });
    const asItems = wrapping.replace(/^k/, "i");
    const keyed = node.kind === "Keyword" && !asKeys ? `i${wrapping}` : wrapping;
    const into = (inside: string): Carrier[] =>
      call.func.kind === "Attribute"
        ? this.#added({ file, nodes: [call.func.value, call.func, ...nodes.slice(1)], wrapping: inside })
        : [];
    if (/^(append|appendleft|add|insert|put)$/.test(callee)) return [...taken, ...into(`i${wrapping}`)];
    if (/^(extend|update)$/.test(callee)) return [...taken, ...into(keyed)];
    if (callee === "setdefault")
      return [...taken, ...into((node === call.arguments[0] ? "k" : "i") + wrapping)];
    const decorated = nodes[2];
    // A table of cases in a decorator, each row of which gives one or several parameters.
    const filled =
      decorated?.kind === "FunctionDef"
        ? scopeAt(file, decorated.start).child(decorated).parameters.filter(isFilledByDecorator)
        : [];
    for (const { name, scope } of filled)
      for (const layers of [1, 2])
        taken.push(...this.#variable(file, name, scope.node, wrapping.slice(layers)));
    if (isNamed(call, /^param$/)) return outwards(argument, 1, `i${wrapping}`);
    if (own.length + filled.length > 0) return taken;
    if (/^(get|pop|getattr|next)$/.test(callee) && node === call.arguments[callee === "getattr" ? 2 : 1])
      return outwards(argument, 1);
    if (callee === "next") return wrapping ? outwards(argument, 1, wrapping.slice(1)) : [];
    if (KEEPS_SHAPE.test(callee))
      return outwards(argument, 1, /dict$/i.test(callee) ? keyed.replace(/^ii/, "k") : keyed);
    if (callee === "fromkeys") return outwards(argument, 1, wrapping.replace(/^i/, "k"));
    if (COLLECTS.test(callee)) return outwards(argument, 1, asItems);
    return PAIRS_UP.test(callee) && wrapping ? outwards(argument, 1, `i${asItems}`) : [];
  }

  /** Of the project's functions that a call may run. For a method those are all of its name, overrides included. */
  #parameterLists(file: SourceFile, call: Call): (readonly SignatureParameter[])[] {
    const analysis = this.#analysis;
    const type = analysis.typeOf(file, call.func);
    const own = analysis
      .signatures(type)
      .filter(({ parameters }) =>
        parameters.some(({ declaration }) => declaration?.scope.file.isLibrary === false),
      );
    const isUnknown = hasUnknown(type) || membersOf(type).some(({ kind }) => kind === "callable");
    const name =
      call.func.kind === "Attribute" && (isUnknown || own.length > 0) ? call.func.attr.id : undefined;
    if (isUnknown && name === undefined) this.isLost = true;
    const methods =
      name === undefined || isDunder(name)
        ? []
        : once(analysis, `methods ${name}`, () => methodsNamed(analysis, name));
    const running = own.map((signature) => {
      const implementation = implementationOf(signature);
      return implementation ? parametersOfCall(analysis, implementation) : signature.parameters;
    });
    return [...running, ...methods];
  }
}

/** Less its receiver. */
function parametersOfCall(analysis: Analysis, callee: FunctionDeclaration): readonly SignatureParameter[] {
  const isBound =
    callee.scope.kind === "class" && /^(self|cls)$/.test(bodyOf(callee).parameters[0]?.name ?? "");
  return analysis.writtenSignature(callee).parameters.slice(Number(isBound));
}

/** The parameters of each method of this name in the project, and of each inner function, which may be attached as one. */
function methodsNamed(analysis: Analysis, name: string): (readonly SignatureParameter[])[] {
  return analysis.pathsDefining(name).flatMap((path) => {
    const home = analysis.file(path);
    return (home ? offsetsOfWord(home.text, name) : []).flatMap((start) => {
      const [method] =
        (home?.text.endsWith("def ", start) && analysis.referenceAt(home, start)?.definitions) || [];
      return method?.kind === "function" && method.scope.kind !== "module"
        ? [parametersOfCall(analysis, method)]
        : [];
    });
  });
}
