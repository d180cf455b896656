import { type Docstring, parseDocstring } from "@pylair/docstring";
import { isNamed, lastName, lineEnd, onOneLine, type SourceFile } from "@pylair/inference";
import { type ClassDef, docstringOf, type Expression, type FunctionDef, pathAt, walk } from "@pylair/parser";
import { insertion, newlineOf, nextLineStart } from "../syntax/text.ts";
import type { CodeAction, DocstringStyle, Request } from "./action.ts";
import { laidOut, projectStyle, STYLE_NAMES, writtenIn } from "./docstring-style.ts";
import { endsItsLine, indentationOf } from "./layout.ts";

const PLACEHOLDER = "Description.";

export function docstringSkeleton(request: Request): Omit<CodeAction, "kind">[] {
  const { file, range } = request;
  const { text } = file;
  const offset = range.start + text.slice(range.start, lineEnd(text, range.start)).search(/\S|$/);
  const path = pathAt(file.tree, offset);
  const node = path.findLast((part) => part.kind === "FunctionDef" || part.kind === "ClassDef");
  if (!node || offset > lineEnd(text, node.bodyStart) || docstringOf(node)) return [];
  const indentation = node.body[0] && indentationOf(text, node.body[0]);
  if (!indentation || !endsItsLine(text, { start: node.start, end: node.bodyStart })) return [];
  const style = projectStyle(request);
  const docs = parseDocstring(summaryOf(node.name.id));
  if (node.kind === "FunctionDef")
    describeFunction(docs, file, node, style, path[path.indexOf(node) - 1]?.kind === "ClassDef");
  else describeClass(docs, file, node, style);
  const newline = newlineOf(text);
  const gap =
    node.kind === "ClassDef" && text.slice(node.bodyStart, node.body[0]?.start).split(newline).length < 3
      ? newline
      : "";
  // A signature's type comment must come right after the header.
  const after = node.kind === "FunctionDef" && node.typeComment ? node.typeComment.end : node.bodyStart;
  const docstring = `${indentation}"""${laidOut(writtenIn(style, docs), indentation, newline)}"""${newline}${gap}`;
  return [
    {
      title: `Add a ${STYLE_NAMES[style]} docstring`,
      edits: [insertion(nextLineStart(text, after), docstring)],
    },
  ];
}

/** `load_chart` gives "Load chart.", to be written over. */
function summaryOf(name: string): string {
  const words =
    name
      .replace(/(?<=[a-z])(?=[A-Z])|_+/g, " ")
      .trim()
      .toLowerCase() || "summary";
  return `${words.charAt(0).toUpperCase()}${words.slice(1)}.`;
}

/** Only NumPy style repeats the annotations. */
function typeOf(
  file: SourceFile,
  annotation: Expression | undefined,
  style: DocstringStyle,
): { type?: string } {
  const type =
    annotation?.kind === "String" ? annotation.value : annotation && onOneLine(file.textOf(annotation));
  return style === "numpy" && type && !/\\|"""|[\r\n]/.test(type) ? { type } : {};
}

function describeFunction(
  docs: Docstring,
  file: SourceFile,
  node: FunctionDef,
  style: DocstringStyle,
  isMethod: boolean,
): void {
  const hasReceiver =
    isMethod && !node.decorators.some((decorator) => lastName(decorator) === "staticmethod");
  for (const { name, category, annotation } of node.parameters.slice(Number(hasReceiver))) {
    // Sphinx needs the stars escaped, which a plain string cannot do without a warning.
    const stars =
      style === "sphinx" ? "" : category === "var-positional" ? "*" : category === "var-keyword" ? "**" : "";
    docs.parameters.push({
      name: stars + name.id,
      description: PLACEHOLDER,
      ...typeOf(file, annotation, style),
    });
  }
  const raised = new Set<string>();
  let result = node.returns && file.textOf(node.returns) !== "None" ? docs.returns : undefined;
  walk(node, (part) => {
    if (part.kind === "Yield" || part.kind === "YieldFrom") result = docs.yields;
    if (part.kind === "Return" && part.value && file.textOf(part.value) !== "None") result ??= docs.returns;
    if (part.kind === "Raise" && isNamed(part.exc, /^[A-Z]/)) raised.add(lastName(part.exc) ?? "");
    return part === node || !/^(FunctionDef|ClassDef|Lambda)$/.test(part.kind);
  });
  const type =
    style === "numpy"
      ? { type: "object", ...typeOf(file, result === docs.returns ? node.returns : undefined, style) }
      : {};
  result?.push({ description: PLACEHOLDER, ...type });
  docs.raises.push(...[...raised].map((name) => ({ type: name, description: PLACEHOLDER })));
}

function describeClass(docs: Docstring, file: SourceFile, node: ClassDef, style: DocstringStyle): void {
  for (const statement of node.body) {
    if (
      statement.kind !== "AnnAssign" ||
      statement.target.kind !== "Name" ||
      statement.target.id.startsWith("_")
    )
      continue;
    docs.attributes.push({
      name: statement.target.id,
      description: PLACEHOLDER,
      ...typeOf(file, statement.annotation, style),
    });
  }
}
