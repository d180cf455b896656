/** What the code around a dot asks of the name after it. */

import { isNamed, lineEnd, lineStart, membersOf, ownNames, scopeAt } from "@pylair/inference";
import type { Call, Expression, FunctionDef, Node } from "@pylair/parser";
import { activeParameter, callSiteAt } from "../../syntax/call-site.ts";
import type { Cursor } from "../item.ts";
import { BARE_NAME, nearbyUse } from "../ranking.ts";

/** The reach, in characters, within which a variable suggests an attribute of the same name. */
const NEAR = 600;
/** Characters of the lines above, and of the rest of the line, whose words are read. */
const CONTEXT = 160;

export type Role = "statement" | "condition" | "iterable" | "argument" | "value";

export interface Place {
  readonly role: Role;
  /** Whether the attribute is called, has more after it, or ends the line, so that anything may follow. */
  readonly next: "call" | "other" | "nothing";
  readonly call: Call | undefined;
  readonly method: FunctionDef | undefined;
  /** The name that the value is for: `size` in `size = box.`, `f(size=box.)` and `self. = size`. */
  readonly target: string | undefined;
  /** The names of the classes that the value should have. */
  readonly expected: () => ReadonlySet<string>;
  readonly variables: ReadonlySet<string>;
  readonly asVariable: (name: string) => number;
  readonly words: Readonly<Record<"target" | "line" | "above" | "method", ReadonlySet<string>>>;
}

/** The words of names or of code, in lower case and without a plural's `s`. */
export function wordsOf(text: string): string[] {
  return (text.match(/[A-Z]{2,}(?![a-z])|[A-Za-z][a-z]+/g) ?? []).map((word) =>
    word.toLowerCase().replace(/(?<=...)s$/, ""),
  );
}

function roleOf(lead: string, parent: Node | undefined): Role {
  if (/\b(if|elif|while|not|assert|and|or)\s*\(?$/.test(lead)) return "condition";
  if (/\bin\s+$|\b(len|enumerate|sorted|list|zip|reversed|tuple|set|join)\($/.test(lead)) return "iterable";
  if (parent?.kind === "Expr" || parent?.kind === "Await") return "statement";
  return parent?.kind === "Call" || parent?.kind === "Keyword" ? "argument" : "value";
}

/** Whether what a node asks of its parts is written down. To infer another receiver would double a keystroke's time. */
function isQuickToInfer(node: Node | undefined): boolean {
  if (node?.kind !== "Call") return node?.kind === "Return" || node?.kind === "AnnAssign";
  return node.func.kind === "Name" || (node.func.kind === "Attribute" && isNamed(node.func.value, /^self$/));
}

function expectedClasses({ analysis, file }: Cursor, value: Expression): string[] {
  return membersOf(analysis.expectedType(file, value)).flatMap((type) =>
    type.kind === "instance" ? type.cls.name : [],
  );
}

/** The parameter that an argument here fills. */
function parameterAt({ analysis, file }: Cursor, receiver: Expression): string | undefined {
  const site = callSiteAt(file, receiver.start);
  const [signature] = site ? analysis.signatures(analysis.typeOf(file, site.call.func)) : [];
  return site && signature && activeParameter(signature.parameters, site)?.name;
}

export function placeOf(cursor: Cursor, receiver: Expression): Place {
  const { file, path, offset } = cursor;
  const { text } = file;
  const at = path.findLastIndex((node) => node.kind === "Attribute" && node.value === receiver);
  const [attribute, around] = at < 0 ? [] : [path[at], path[at - 1]];
  const call = around?.kind === "Call" && around.func === attribute ? around : undefined;
  const parent = call ? path[at - 2] : around;
  const line = Math.max(lineStart(text, receiver.start), receiver.start - CONTEXT);
  const lead = text.slice(line, receiver.start);
  const rest = text.slice(offset, Math.min(lineEnd(text, offset), offset + CONTEXT)).replace(/^\w*/, "");
  const target =
    /(\w+)['"\]]*\s*(?:[=!+]?=|:)\s*$|\bfor (\w+) in $/.exec(lead)?.slice(1).find(Boolean) ??
    /^ [=!]?= ([\w.]*\.)?(\w+)/.exec(rest)?.[2] ??
    (parent?.kind === "Call" && isQuickToInfer(parent) ? parameterAt(cursor, receiver) : undefined);
  const value = call ?? (attribute?.kind === "Attribute" ? attribute : undefined);
  const taker = parent?.kind === "Keyword" ? path[path.indexOf(parent) - 1] : parent;
  let expected: ReadonlySet<string> | undefined;
  const method = path.findLast((node) => node.kind === "FunctionDef");
  const scope = scopeAt(file, receiver.start);
  return {
    role: roleOf(lead, parent),
    next: call ? "call" : /^[\s)\]}]*$/.test(rest) ? "nothing" : "other",
    call,
    method,
    target,
    expected: () => {
      expected ??= new Set(value && isQuickToInfer(taker) ? expectedClasses(cursor, value) : []);
      return expected;
    },
    variables: new Set(scope.kind === "module" ? [] : ownNames(scope)),
    asVariable: nearbyUse(cursor, BARE_NAME, NEAR),
    words: {
      target: new Set(wordsOf(target ?? "")),
      line: new Set(wordsOf(lead + rest)),
      above: new Set(wordsOf(text.slice(Math.max(0, line - CONTEXT), line))),
      method: new Set(wordsOf(method?.name.id ?? "")),
    },
  };
}
