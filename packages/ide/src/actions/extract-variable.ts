import { lastName, scopeAt } from "@pylair/inference";
import { isElif } from "../syntax/nodes.ts";
import { insertion, newlineOf } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import { canTradePlaces, evaluatedBefore } from "./evaluation-order.ts";
import { freshName, indentationOf, needsBrackets, replacement } from "./layout.ts";
import { selectedExpression, sharesParentheses } from "./selection.ts";
import { readsOwnNamespace } from "./variables.ts";

export function extractVariable({ analysis, file, range, options }: Request): Omit<CodeAction, "kind">[] {
  const { text } = file;
  const selected = selectedExpression(file, range);
  if (!selected) return [];
  const { node, path, statement } = selected;
  const scope = scopeAt(file, statement.start);
  const indentation = indentationOf(text, statement);
  // In a class body the variable would become a member, a field or an enum's value.
  if (indentation === undefined || isElif(text, statement) || scope.kind === "class") return [];
  const isPointless = statement.kind === "Expr" && statement.value === node;
  // A file that nothing holds is closed, and so flushed, at once.
  const isClosedByDropping =
    node.kind === "Call" && lastName(node) === "open" && path.at(-2)?.kind !== "WithItem";
  const before = isPointless || isClosedByDropping ? undefined : evaluatedBefore(path, statement);
  if (!before || !canTradePlaces(analysis, file, node, before) || readsOwnNamespace(scope)) return [];
  const name = freshName(
    file,
    options.variableName,
    "extracted",
    (each) => analysis.lookUp(each, scope).length > 0,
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
