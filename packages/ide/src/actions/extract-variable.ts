import { scopeAt } from "@pylair/inference";
import type { Node } from "@pylair/parser";
import { refuse } from "../refusal.ts";
import { isElif } from "../syntax/nodes.ts";
import { insertion, newlineOf } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import { canTradePlaces, evaluatedBefore, isLiteral } from "./evaluation-order.ts";
import { blockHolding, freshName, indentationOf, needsBrackets, replacement } from "./layout.ts";
import { endsWhenDropped } from "./lifetimes.ts";
import { selectedExpression, sharesParentheses } from "./selection.ts";
import { readsOwnNamespace, SEES_ITS_VARIABLES } from "./variables.ts";

export function extractVariable({ analysis, file, range, options }: Request): Omit<CodeAction, "kind">[] {
  const { text } = file;
  const selected = selectedExpression(file, range);
  if (!selected) return [];
  const { node, path } = selected;
  if (selected.statement.kind === "Expr" && selected.statement.value === node) return [];
  // A literal can go before the whole of an `if`, or of a line that holds several statements.
  const isOwnLine = (part: Node, level: number): boolean =>
    blockHolding(path[level - 1], part) !== undefined &&
    indentationOf(text, part) !== undefined &&
    !isElif(text, part);
  const statement = (isLiteral(node) && path.findLast(isOwnLine)) || selected.statement;
  const scope = scopeAt(file, statement.start);
  const indentation = indentationOf(text, statement);
  if (scope.kind === "class") refuse("In a class body the variable would become a member.");
  if (
    indentation === undefined ||
    isElif(text, statement) ||
    statement.kind === "FunctionDef" ||
    statement.kind === "ClassDef"
  )
    refuse("There is no line before this one that runs just when it does.");
  if (readsOwnNamespace(scope)) refuse(SEES_ITS_VARIABLES);
  if (
    !/^(WithItem|Assign|AnnAssign|Return)$/.test(path.at(-2)?.kind ?? "") &&
    endsWhenDropped(analysis, file, node)
  )
    refuse("The object is closed as soon as it has been used, and a variable would keep it open.");
  if (!isLiteral(node)) {
    const before =
      evaluatedBefore(path, selected.statement) ??
      refuse("This does not run exactly once with its statement.");
    if (!canTradePlaces(analysis, file, node, before))
      refuse("It would run before a call that comes first now.");
  }
  const name = freshName(
    file,
    options.variableName,
    "extracted",
    (candidate) => analysis.lookUp(candidate, scope).length > 0,
  );
  const code = file.textOf(node);
  const assignment = `${name} = ${needsBrackets(code) ? `(${code})` : code}${newlineOf(text)}${indentation}`;
  const use = replacement(text, selected.range, sharesParentheses(selected) ? `(${name})` : name);
  const edits =
    use.start === statement.start
      ? [{ ...use, text: assignment + use.text }]
      : [insertion(statement.start, assignment), use];
  return [{ title: `Extract variable \`${name}\``, edits }];
}
