/** The errors that Python finds only when it compiles a tree. */
import type {
  Argument,
  Comp,
  DictComp,
  Expression,
  Identifier,
  Import,
  ImportFrom,
  Module,
  Node,
  Range,
  Try,
  TypeParam,
} from "../ast.ts";
import { docstringOf } from "../grammar/skipped-bodies.ts";
import type { ParseError } from "../lexer/scanner.ts";
import { forEachChild } from "../walk.ts";
import { checkCases } from "./patterns.ts";
import { checkUnique, type Report } from "./report.ts";

export interface CheckOptions {
  /** Notebooks and the asyncio shell allow `await` outside functions. */
  readonly allowTopLevelAwait?: boolean;
}

interface Context {
  readonly scope: "module" | "class" | "function" | "comprehension";
  readonly canAwait: boolean;
  readonly isInLoop: boolean;
  readonly isInTry: boolean;
  readonly isInAsyncFunction: boolean;
  readonly hasFunctionOutside: boolean;
  readonly parameters: ReadonlySet<string>;
}

// biome-ignore format: a table
const FEATURES = new Set([
  "nested_scopes", "generators", "division", "absolute_import", "with_statement", "print_function",
  "unicode_literals", "barry_as_FLUFL", "generator_stop", "annotations",
]);

/** Finds what the grammar allows but the compiler is certain to reject. It reads every function's body. */
export function checkModule(module: Module, options: CheckOptions = {}): ParseError[] {
  const errors: ParseError[] = [];
  const checker = new Checker(module, ({ start, end }, message) => errors.push({ start, end, message }));
  checker.within({ canAwait: options.allowTopLevelAwait === true }, module.body);
  return errors.sort((a, b) => a.start - b.start);
}

const isFutureImport = (node: Node): boolean =>
  node.kind === "ImportFrom" &&
  node.level === 0 &&
  node.module.length === 1 &&
  node.module[0]?.id === "__future__";

const keywordOf = (node: Range, keyword: string): Range => ({
  start: node.start,
  end: node.start + keyword.length,
});

class Checker {
  private context: Context = {
    scope: "module",
    canAwait: false,
    isInLoop: false,
    isInTry: false,
    isInAsyncFunction: false,
    hasFunctionOutside: false,
    parameters: new Set(),
  };
  private readonly report: Report;
  /** Where the docstring and the `__future__` imports end. */
  private readonly preambleEnd: number;

  constructor(module: Module, report: Report) {
    this.report = report;
    const hasDocstring = docstringOf(module) !== undefined;
    const first = module.body.find((node, index) => !isFutureImport(node) && !(index === 0 && hasDocstring));
    this.preambleEnd = first?.start ?? module.end;
  }

  within(changes: Partial<Context>, nodes: readonly Node[]): void {
    const outer = this.context;
    this.context = { ...outer, ...changes };
    nodes.forEach(this.visit);
    this.context = outer;
  }

  private readonly visit = (node: Node): void => {
    const { context, visit } = this;
    this.checkPlace(node);
    this.checkParts(node);
    const hasFunctionOutside = context.hasFunctionOutside || context.scope === "function";
    switch (node.kind) {
      case "FunctionDef":
      case "Lambda": {
        const { parameters } = node;
        const isAsync = node.kind === "FunctionDef" && node.isAsync;
        if (node.kind === "FunctionDef") node.decorators.forEach(visit);
        for (const parameter of parameters) if (parameter.default) visit(parameter.default);
        this.within(
          {
            scope: "function",
            canAwait: isAsync,
            isInAsyncFunction: isAsync,
            isInLoop: false,
            hasFunctionOutside,
            parameters: new Set(parameters.map(({ name }) => name.id)),
          },
          node.kind === "Lambda" ? [node.body] : node.body,
        );
        break;
      }
      case "ClassDef":
        node.decorators.forEach(visit);
        node.arguments.forEach(visit);
        this.within(
          { scope: "class", canAwait: false, isInLoop: false, hasFunctionOutside, parameters: new Set() },
          node.body,
        );
        break;
      case "For":
      case "While":
        (node.kind === "For" ? [node.target, node.iter] : [node.test]).forEach(visit);
        this.within({ isInLoop: true }, node.body);
        node.orelse.forEach(visit);
        break;
      case "Try":
        this.within({ isInTry: true }, [...node.body, ...node.handlers, ...node.orelse, ...node.finalbody]);
        break;
      case "ListComp":
      case "SetComp":
      case "DictComp":
      case "GeneratorExp":
        this.visitComprehension(node);
        break;
      // Whether an annotation is compiled depends on Python's version, so none is looked into.
      case "AnnAssign":
        visit(node.target);
        if (node.value) visit(node.value);
        break;
      default:
        forEachChild(node, visit);
    }
  };

  /** Only the first iterable is evaluated outside the comprehension. */
  private visitComprehension(node: Comp | DictComp): void {
    const inside: Node[] = node.kind === "DictComp" ? [node.key, node.value] : [node.elt];
    const canAwait = this.context.canAwait || node.kind === "GeneratorExp";
    for (const [index, clause] of node.generators.entries()) {
      if (clause.isAsync && !canAwait)
        this.report(keywordOf(clause, "async"), "'async for' outside an async function");
      if (index === 0) this.visit(clause.iter);
      else inside.push(clause.iter);
      inside.push(clause.target);
      for (const test of clause.ifs) inside.push(test);
    }
    this.within({ scope: "comprehension", canAwait }, inside);
  }

  /** What is only allowed inside something else. */
  private checkPlace(node: Node): void {
    const { report, context } = this;
    const { scope } = context;
    switch (node.kind) {
      case "Return":
        if (scope !== "function") report(keywordOf(node, "return"), "'return' outside a function");
        break;
      case "Break":
      case "Continue":
        if (!context.isInLoop) report(node, `'${node.kind.toLowerCase()}' outside a loop`);
        break;
      case "Yield":
      case "YieldFrom":
        if (scope === "comprehension") report(node, "'yield' inside a comprehension");
        else if (scope !== "function") report(node, "'yield' outside a function");
        else if (node.kind === "YieldFrom" && context.isInAsyncFunction)
          report(node, "'yield from' inside an async function");
        break;
      case "Await":
        if (!context.canAwait) report(keywordOf(node, "await"), "'await' outside an async function");
        break;
      case "For":
      case "With":
        if (node.isAsync && !context.canAwait) {
          report(keywordOf(node, "async"), `'async ${node.kind.toLowerCase()}' outside an async function`);
        }
        break;
      case "Global":
      case "Nonlocal":
        for (const name of node.names) {
          if (context.parameters.has(name.id)) {
            report(name, `'${name.id}' is a parameter and cannot be ${node.kind.toLowerCase()}`);
          } else if (node.kind === "Nonlocal" && !context.hasFunctionOutside && name.id !== "__class__") {
            report(name, `There is no enclosing function for the nonlocal '${name.id}'`);
          }
        }
        break;
      case "Import":
      case "ImportFrom":
        if (node.isLazy) this.checkLazyImport(node);
        if (node.kind === "ImportFrom") this.checkImport(node);
        break;
    }
  }

  private checkLazyImport(node: Import | ImportFrom): void {
    const { scope, isInTry } = this.context;
    const refuse = (reason: string): void => this.report(keywordOf(node, "lazy"), reason);
    if (scope !== "module") refuse(`A lazy import cannot be inside a ${scope}`);
    else if (isInTry) refuse("A lazy import cannot be inside 'try'");
    else if (isFutureImport(node)) refuse("A __future__ import cannot be lazy");
    else if (node.names[0]?.path[0]?.id === "*") refuse("'import *' cannot be lazy");
  }

  private checkImport(node: ImportFrom): void {
    if (node.names[0]?.path[0]?.id === "*" && this.context.scope !== "module") {
      this.report(node, "'import *' is only allowed at the top level of a module");
    }
    if (!isFutureImport(node)) return;
    if (node.start >= this.preambleEnd)
      this.report(node, "A __future__ import must come before all other code");
    for (const name of node.names.flatMap((alias) => alias.path)) {
      if (name.id !== "" && !FEATURES.has(name.id))
        this.report(name, `There is no __future__ feature '${name.id}'`);
    }
  }

  /** What is wrong whatever is around it. */
  private checkParts(node: Node): void {
    const { report } = this;
    switch (node.kind) {
      case "FunctionDef":
      case "Lambda":
        checkUnique(
          node.parameters.map(({ name }) => name),
          "parameter",
          report,
        );
        break;
      case "Call":
      case "ClassDef":
        if (node.arguments.length > 1)
          checkUnique(node.arguments.flatMap(keywordName), "keyword argument", report);
        break;
      case "Assign":
        for (const target of node.targets) checkUnpacking(target, report);
        break;
      case "For":
        checkUnpacking(node.target, report);
        break;
      case "Try":
        checkHandlers(node, report);
        break;
      case "Match":
        checkCases(node.cases, report);
        break;
    }
    if ("typeParams" in node) checkTypeParameters(node.typeParams, report);
    if (TAKES_ONE_VALUE.has(node.kind)) {
      forEachChild(node, (child) => {
        if (child.kind === "Starred") report(child, "Cannot unpack with '*' outside a list or a tuple");
      });
    }
  }
}

const TAKES_ONE_VALUE = new Set<Node["kind"]>([
  "Expr",
  "Return",
  "Yield",
  "Assign",
  "AugAssign",
  "AnnAssign",
  "For",
  "FormattedValue",
]);

function keywordName(argument: Argument): Identifier[] {
  return argument.kind === "Keyword" && argument.name ? [argument.name] : [];
}

function checkTypeParameters(list: readonly TypeParam[], report: Report): void {
  checkUnique(
    list.map(({ name }) => name),
    "type parameter",
    report,
  );
  for (const [index, parameter] of list.entries()) {
    if (parameter.default === undefined && list[index - 1]?.default !== undefined) {
      report(parameter, "A type parameter without a default cannot follow one with a default");
    }
  }
}

function checkUnpacking(target: Expression, report: Report): void {
  if (target.kind !== "Tuple" && target.kind !== "List") return;
  const [, second] = target.elts.filter((element) => element.kind === "Starred");
  if (second !== undefined) report(second, "An assignment can have only one '*' target");
  for (const element of target.elts) checkUnpacking(element, report);
}

function checkHandlers(node: Try, report: Report): void {
  for (const handler of node.handlers.slice(0, -1)) {
    if (handler.type === undefined)
      report(keywordOf(handler, "except"), "A bare 'except' must be the last one");
  }
}
