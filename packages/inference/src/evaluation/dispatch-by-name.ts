import type { ParameterDeclaration } from "../binding/declaration.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { instanceOf, type Type, UNKNOWN } from "../types/type.ts";
import { asClassName, classesNamed, searchedFiles } from "./evidence.ts";

/** `visit_Call`, `visitCall` and `_on_call` are a prefix and the name of a class. */
const PREFIXED = /^(_*[a-z]+(?:_|(?=[A-Z])))(\w+)$/;
/** The rest of `"visit_" + cls.__name__`, and of the same with `%`, `format` or an f-string. */
const JOINS_CLASS_NAME = /(["'] *\+|%s|\{).*\b__name__\b/y;

/** What a visitor's method gets, where the project builds such methods' names from the class of their argument. */
export function typeFromDispatch(ev: Evaluator, { scope, index }: ParameterDeclaration): Type {
  const [, prefix, rest] = PREFIXED.exec(scope.declaration?.name ?? "") ?? [];
  const { file } = scope;
  if (!prefix || !rest || index !== 1 || scope.outer.kind !== "class" || file.isLibrary) return UNKNOWN;
  const dispatches = ({ text }: SourceFile): boolean =>
    offsetsOfWord(text, prefix, undefined, JOINS_CLASS_NAME).length > 0;
  for (const other of searchedFiles(
    ev,
    file,
    [prefix, "getattr", "__name__"],
    "anywhere",
    limits.searchFiles,
  )) {
    if (!dispatches(other)) continue;
    ev.lower("likely");
    const [cls] = classesNamed(ev, file, asClassName(rest));
    return instanceOf(cls);
  }
  return UNKNOWN;
}
