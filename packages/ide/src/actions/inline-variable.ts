import {
  allDeclarations,
  assignedValue,
  type Declaration,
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
import {
  type Expression,
  forEachChild,
  type Name,
  type Node,
  pathAt,
  type Statement,
  type Subscript,
  tokenize,
} from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { refuse } from "../refusal.ts";
import { firstColumn, nextLineStart } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import {
  canTradePlaces,
  evaluatedBefore,
  hasEffects,
  isSetElsewhere,
  keepsItsValue,
} from "./evaluation-order.ts";
import { blockHolding, contains, endsItsLine, indentationOf, needsBrackets, replacement } from "./layout.ts";
import { endsWhenDropped, hasWeakReferences } from "./lifetimes.ts";
import { needsParentheses } from "./precedence.ts";
import { isBroken } from "./selection.ts";
import { accessesIn, readsOwnNamespace, SEES_ITS_VARIABLES } from "./variables.ts";

/** A variable that one plain assignment binds. */
interface Variable {
  readonly name: string;
  readonly owner: Scope;
  readonly statement: Statement;
  readonly value: Expression;
  /** The value's text, with the parentheses around it if they hold comments. */
  readonly code: string;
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
  if (!variable) return [];
  const uses =
    usesOf(request, variable) ??
    refuse("It is used where it may not be bound, or where only a name can stand.");
  if (uses.length === 0) refuse("It is never used.");
  if (readsOwnNamespace(variable.owner)) refuse(SEES_ITS_VARIABLES);
  if (!uses.every((use) => fitsAt(file, variable, use)))
    refuse("At one of its uses the value could not be written, or would mean something else.");
  checkTiming(request, variable, uses);
  // Another module may import it. This is asked last, as it looks at the whole project.
  const isShared =
    variable.owner.kind === "module" &&
    analysis
      .pathsMentioning(variable.name)
      .some(
        (path) =>
          path !== file.path && offsetsOfWord(analysis.readText(path) ?? "", variable.name).length > 0,
      );
  if (isShared) refuse("Another file spells its name, and may import it.");
  const edits = [
    removal(file.text, variable.statement),
    ...uses.map((use) => substitution(file, variable, use)),
  ];
  return [{ title: `Inline variable \`${variable.name}\``, edits }];
}

function checkTiming(request: Request, variable: Variable, uses: readonly Use[]): void {
  const { analysis, file } = request;
  const { value } = variable;
  const [first, ...others] = uses;
  if (!first || isTimeless(request, variable, value) || readsTheSame(request, variable, uses)) return;
  if (others.length > 0) refuse("The value would be worked out once for each use, and may then differ.");
  if (!canMoveTo(request, variable, first))
    refuse("The value would be worked out later, or not exactly once.");
  const isKept =
    /^(WithItem|Return|AnnAssign)$/.test(first.at(-2)?.kind ?? "") ||
    (first.at(-2)?.kind === "Assign" && !hasWeakReferences(file));
  if (!isKept && value.kind === "Call" && (hasWeakReferences(file) || endsWhenDropped(analysis, file, value)))
    refuse("The variable keeps its object alive, which may still be needed.");
}

/** Whether a chain such as `user.name` or `row["id"]` gives the same at each use as at the assignment. */
function readsTheSame(request: Request, variable: Variable, uses: readonly Use[]): boolean {
  const { analysis, file } = request;
  const { value, following } = variable;
  const holders = uses.flatMap((use) =>
    use.slice(use.findIndex(({ start }) => start >= variable.statement.end)),
  );
  // A function may run at any time, and a `try` would catch what the value raises.
  if (
    (value.kind !== "Attribute" && value.kind !== "Subscript") ||
    holders.some(({ kind }) => /^(FunctionDef|Lambda|GeneratorExp|ClassDef|Try)$/.test(kind))
  )
    return false;
  const end = Math.max(...uses.map((use) => use.at(-1)?.end ?? 0));
  const before = (node: Node): Node[] => {
    const isRepeated = /^(For|While|\w+Comp)$/.test(node.kind) && node.start < end;
    if (node.end <= end || isRepeated) return [node];
    const parts: Node[] = [];
    if (node.start < end) forEachChild(node, (child) => parts.push(...before(child)));
    return parts;
  };
  // The test of `a if test else b` stands after `a`, and runs before it.
  const across = [
    ...following.flatMap(before),
    ...holders.flatMap((node) => (node.kind === "IfExp" ? node.test : [])),
  ];
  let link: Expression = value;
  for (; link.kind === "Attribute" || link.kind === "Subscript"; link = link.value) {
    if (
      link.kind === "Attribute"
        ? !keepsItsValue(analysis, file, link, across)
        : !keepsItsItem(request, variable, link, across, uses)
    )
      return false;
  }
  return link.kind === "Name" && staysTheSame(file, variable, link);
}

/** Any call may change a container. And a missing key must still raise, so the first use has to be sure to run. */
function keepsItsItem(
  request: Request,
  variable: Variable,
  { slice }: Subscript,
  across: readonly Node[],
  [first]: readonly Use[],
): boolean {
  const { analysis, file } = request;
  const isStored = (node: Node): boolean =>
    node.kind === "AugAssign" || ("targets" in node && node.targets.some(({ kind }) => kind !== "Name"));
  const mayChange = (node: Node): boolean => hasEffects(analysis, file, node) || contains(node, isStored);
  return (
    slice.kind !== "Slice" &&
    isTimeless(request, variable, slice) &&
    !across.some(mayChange) &&
    first !== undefined &&
    canMoveTo(request, variable, first)
  );
}

function variableAt({ file, range, options }: Request): Variable | undefined {
  const node = pathAt(file.tree, range.start).at(-1);
  if (node?.kind !== "Name" || range.end > node.end || isDunder(node.id)) return undefined;
  const owner = ownerOf(scopeAt(file, node.start), node.id);
  const [declaration, ...others] = owner ? allDeclarations(owner, node.id) : [];
  if (!owner || declaration?.kind !== "variable" || owner.kind === "class") return undefined;
  const isAskedFor = declaration.node === node || options.only !== undefined;
  if (owner.kind === "module" && !isAskedFor) return undefined;
  if (others.length > 0 || declaration.scope !== owner)
    return isAskedFor ? refuse("It is assigned more than once.") : undefined;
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
  if (isDocumented) refuse("Its documentation would be lost.");
  const lead = file.text.slice(statement.start, value.start);
  const hasComments = (lead + file.text.slice(value.end, statement.end)).includes("#");
  const code = hasComments
    ? file.text.slice(statement.start + lead.search(/(?<==\s*)\(/), statement.end)
    : file.textOf(value);
  if (hasComments && !/^[^#]*=\s*\(/.test(lead)) refuse("A comment in the assignment would be lost.");
  return { name: node.id, owner, statement, value, code, following };
}

/** Undefined if the name stands anywhere that a value cannot, or where it may not be bound. */
function usesOf(
  { analysis, file }: Request,
  { name, owner, statement, value, following }: Variable,
): Use[] | undefined {
  const offsets = offsetsOfWord(file.text, name, owner.node);
  if (offsets.length > MOST_USES) return undefined;
  const uses: Use[] = [];
  for (const offset of offsets.filter((at) => at < statement.start || at >= value.start)) {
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
function fitsAt(file: SourceFile, { value, code, owner }: Variable, use: Use): boolean {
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
  const isSettled = (declaration: Declaration): boolean =>
    declaration.node.start < statement.start && (declarations.length === 1 || !isInLoop);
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

function substitution(file: SourceFile, { value, code }: Variable, use: Use): TextEdit {
  const [parent = value, node = value] = use.slice(-2);
  const isEnclosed = code !== file.textOf(value) || (value.kind === "Tuple" && isOnePair(code));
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
