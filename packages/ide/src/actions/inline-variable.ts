import {
  allDeclarations,
  assignedValue,
  isDunder,
  isTarget,
  lineEnd,
  membersOf,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type Scope,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Expression, type Name, type Node, pathAt, type Statement, tokenize } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { firstColumn, nextLineStart } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import { canTradePlaces, evaluatedBefore, hasEffects, isSetElsewhere } from "./evaluation-order.ts";
import { blockHolding, contains, endsItsLine, indentationOf, needsBrackets, replacement } from "./layout.ts";
import { needsParentheses } from "./precedence.ts";
import { isBroken } from "./selection.ts";
import { accessesIn, readsOwnNamespace } from "./variables.ts";

/** A variable that one plain assignment binds. */
interface Variable {
  readonly name: string;
  readonly owner: Scope;
  readonly statement: Statement;
  readonly value: Expression;
  /** The statements after it in its block. Only there is it certain to be bound. */
  readonly following: readonly Statement[];
}

/** A place that reads it: the path from the module down to the name. */
type Use = readonly Node[];

/** More uses are not checked, as editors ask at every move of the cursor. */
const MOST_USES = 50;
/** Operators that cannot fail on numbers and strings that they suit. */
const TOTAL_OPERATORS: ReadonlySet<string> = new Set(["+", "-", "*"]);

export function inlineVariable(request: Request): Omit<CodeAction, "kind">[] {
  const { analysis, file } = request;
  const variable = variableAt(request);
  const uses = variable && usesOf(request, variable);
  if (!variable || !uses || uses.length === 0 || readsOwnNamespace(variable.owner)) return [];
  const [only] = uses;
  const isSafe =
    uses.every((use) => fitsAt(file, variable, use)) &&
    (isTimeless(request, variable, variable.value) ||
      (only && uses.length === 1 && canMoveTo(request, variable, only)));
  if (!isSafe) return [];
  // Another module may import it. This is asked last, as it looks at the whole project.
  const isShared =
    variable.owner.kind === "module" &&
    analysis
      .pathsMentioning(variable.name)
      .some(
        (path) =>
          path !== file.path && offsetsOfWord(analysis.readText(path) ?? "", variable.name).length > 0,
      );
  if (isShared) return [];
  const edits = [
    removal(file.text, variable.statement),
    ...uses.map((use) => substitution(file, variable.value, use)),
  ];
  return [{ title: `Inline variable \`${variable.name}\``, edits }];
}

function variableAt({ file, range, options }: Request): Variable | undefined {
  const node = pathAt(file.tree, range.start).at(-1);
  if (node?.kind !== "Name" || range.end > node.end || isDunder(node.id)) return undefined;
  const owner = ownerOf(scopeAt(file, node.start), node.id);
  const [declaration, ...others] = owner ? allDeclarations(owner, node.id) : [];
  if (!owner || declaration?.kind !== "variable" || others.length > 0 || declaration.scope !== owner)
    return undefined;
  const isAskedFor = declaration.node === node || options.only !== undefined;
  if (owner.kind === "class" || (owner.kind === "module" && !isAskedFor)) return undefined;
  const { statement } = declaration;
  const value = assignedValue(declaration);
  const isPlain =
    statement.kind === "AnnAssign" || (statement.kind === "Assign" && statement.targets.length === 1);
  if (!value || !isPlain || contains(value, (part) => isBroken(part) || part.kind === "NamedExpr"))
    return undefined;
  if (indentationOf(file.text, statement) === undefined || !endsItsLine(file.text, statement))
    return undefined;
  const path = pathAt(file.tree, declaration.node.start);
  const block = blockHolding(path[path.indexOf(statement) - 1], statement) ?? [];
  const following = block.slice(block.indexOf(statement) + 1);
  const isDocumented = following[0]?.kind === "Expr" && following[0].value.kind === "String";
  return isDocumented ? undefined : { name: node.id, owner, statement, value, following };
}

/** Undefined if the name stands anywhere that a value cannot, or where it may not be bound. */
function usesOf(
  { analysis, file }: Request,
  { name, owner, statement, value, following }: Variable,
): Use[] | undefined {
  const offsets = offsetsOfWord(file.text, name, owner.node);
  if (offsets.length > MOST_USES) return undefined;
  const uses: Use[] = [];
  for (const offset of offsets.filter((each) => each < statement.start || each >= value.start)) {
    const nodes = nodesAt(file, offset);
    const [leaf, parent] = nodes;
    if (ownerOf(scopeAt(file, offset), name) !== owner) {
      // A class body that binds the same name may still read ours.
      if (scopeAt(file, offset).kind === "class" && leaf?.kind === "Name") return undefined;
    } else if (leaf?.kind === "Name") {
      if (isTarget(nodes) || !following.some((other) => nodes.includes(other))) return undefined;
      uses.push(nodes.toReversed());
    } else if (leaf?.kind === "String") {
      if (analysis.referenceAt(file, offset) || (owner.kind === "module" && leaf.value === name))
        return undefined;
    } else if (parent?.kind === "Global" || parent?.kind === "Nonlocal") return undefined;
  }
  return uses;
}

/** Whether the value's text can stand at a use, and means the same there. */
function fitsAt(file: SourceFile, { value, owner }: Variable, use: Use): boolean {
  const code = file.textOf(value);
  const [parent, node] = use.slice(-2);
  const holder = use.findLast(({ kind }) => kind === "JoinedStr" || kind === "TemplateStr");
  const quotes = holder && [..."\"'"].filter((quote) => file.textOf(holder).includes(quote));
  if (quotes && (/[\r\n\\#{}]/.test(code) || quotes.some((quote) => code.includes(quote)))) return false;
  const isUnsuited = (part: Node): boolean =>
    (part.kind === "FormattedValue" && part.isDebug) ||
    part.kind === "MatchValue" ||
    part.kind === "MatchClass";
  const comparesIdentity = parent?.kind === "Compare" && parent.ops.some((op) => op.startsWith("is"));
  if (use.some(isUnsuited) || parent?.kind === "Expr") return false;
  if (comparesIdentity && !/^(Constant|Name|Attribute|Call|Subscript)$/.test(value.kind)) return false;
  const scope = scopeAt(file, node?.start ?? 0);
  const isOwn = (visible: Scope | undefined): boolean =>
    visible !== undefined && visible.node.start >= value.start && visible.node.end <= value.end;
  return accessesIn(value, owner).every(
    (access) => isOwn(access.owner) || ownerOf(scope, access.name) === access.owner,
  );
}

/** Whether the value is the same whenever and however often it is evaluated after the assignment. */
function isTimeless(request: Request, variable: Variable, node: Expression, isOperand = false): boolean {
  const check = (part: Expression): boolean => isTimeless(request, variable, part, true);
  switch (node.kind) {
    case "Constant":
    case "Number":
    case "String":
      return true;
    case "Name":
      return staysTheSame(request.file, variable, node) && (!isOperand || isImmutable(request, node));
    case "UnaryOp":
      return check(node.operand);
    case "BinOp":
      return check(node.left) && check(node.right) && (TOTAL_OPERATORS.has(node.op) || isNonZero(node.right));
    case "Tuple":
      return node.elts.every((element) => isTimeless(request, variable, element));
    default:
      return false;
  }
}

const isNonZero = (node: Expression): boolean => node.kind === "Number" && Number(node.text) > 0;

function staysTheSame(file: SourceFile, { statement }: Variable, node: Name): boolean {
  const owner = ownerOf(scopeAt(file, node.start), node.id);
  if (!owner) return true;
  const isDeleted = new RegExp(`\\bdel\\b.*\\b${node.id}\\b`).test(file.textOf(owner.node));
  const declarations = allDeclarations(owner, node.id);
  const isInLoop = pathAt(file.tree, statement.start).some(({ kind }) => kind === "For" || kind === "While");
  const isSettled = (each: (typeof declarations)[number]): boolean =>
    each.node.start < statement.start && (declarations.length === 1 || !isInLoop);
  return !isDeleted && !isSetElsewhere(file, node) && declarations.every(isSettled);
}

function isImmutable({ analysis, file }: Request, node: Name): boolean {
  return membersOf(analysis.typeOf(file, node)).every(
    (member) =>
      member.kind === "instance" &&
      member.cls.scope.file.isLibrary &&
      /^(int|float|bool|str|bytes)$/.test(member.cls.name),
  );
}

/** Whether the one use is evaluated exactly once, with nothing in between that the value could affect or notice. */
function canMoveTo({ analysis, file }: Request, { value, owner, following }: Variable, use: Use): boolean {
  const index = following.findIndex((statement) => use.includes(statement));
  const target = following[index];
  const before = target && evaluatedBefore(use, target);
  if (!before) return false;
  const read = new Set(accessesIn(value, owner).map(({ name }) => name));
  for (const statement of following.slice(0, index)) {
    if (statement.kind !== "Assign") return false;
    if (!statement.targets.every((node) => node.kind === "Name" && !read.has(node.id))) return false;
    before.push(statement.value);
  }
  // A call could see the variables that are assigned in between, if they are global or captured.
  if (index > 0 && hasEffects(analysis, file, value) && (owner.kind === "module" || hasClosures(owner)))
    return false;
  return canTradePlaces(analysis, file, value, before);
}

function hasClosures({ node }: Scope): boolean {
  return contains(
    node,
    (part) => part !== node && /^(FunctionDef|Lambda|Global|Nonlocal|Try)$/.test(part.kind),
  );
}

/** A comment after the assignment stays on its line. */
function removal(text: string, { start, end }: Statement): TextEdit {
  const comment = text.slice(end, lineEnd(text, end)).indexOf("#");
  if (comment >= 0) return { start, end: end + comment, text: "" };
  return { start: firstColumn(text, start), end: nextLineStart(text, end), text: "" };
}

function substitution(file: SourceFile, value: Expression, use: Use): TextEdit {
  const [parent = value, node = value] = use.slice(-2);
  const code = file.textOf(value);
  const isEnclosed = value.kind === "Tuple" && isOnePair(code);
  const isWrapped = needsBrackets(code) || (!isEnclosed && needsParentheses(value, node, parent));
  return replacement(file.text, node, isWrapped ? `(${code})` : code);
}

/** Whether the opening parenthesis is closed by the last character, which it is not in `(a), (b)`. */
function isOnePair(code: string): boolean {
  let depth = 0;
  const tokens = tokenize(code).filter(({ kind }) => kind === "operator");
  const closing = tokens.find(({ start }) => {
    depth += Number("([{".includes(code.charAt(start))) - Number(")]}".includes(code.charAt(start)));
    return depth === 0;
  });
  return code.startsWith("(") && closing?.end === code.length;
}
