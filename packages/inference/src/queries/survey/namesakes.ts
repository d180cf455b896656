import type { Declaration } from "../../binding/declaration.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { allDeclarations } from "../../binding/symbols.ts";
import type { Signature } from "../../calls/signatures.ts";
import { ownMember } from "../../classes/members.ts";
import { mayBeReplaced } from "../../classes/writes.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../../files/text-search.ts";
import { limits } from "../../limits.ts";
import type { Sources, Steps } from "./sources.ts";

import { ofDefinitions, type Targets } from "./true-signatures.ts";

export function* namesakes(
  { ev, project }: Sources,
  near: SourceFile,
  name: string,
  fits: (signature: Signature) => boolean,
): Steps<Targets> {
  const paths = [...project.pathsWith(name, "defined")];
  if (paths.length === 0) return [];
  if (paths.length > limits.namesakeFiles) return undefined;
  const found: Signature[] = [];
  const nearestFirst = paths.toSorted((a, b) => Number(b === near.path) - Number(a === near.path));
  for (const path of nearestFirst) {
    const file = ev.files.file(path);
    for (const declaration of file ? definedIn(file, name) : []) {
      const targets = ofDefinitions(
        ev,
        [declaration],
        declaration.scope.kind === "class" ? "instance" : "plain",
      );
      if (!targets || targets.some(fits)) return undefined;
      found.push(...targets);
    }
    yield;
  }
  // A value of unknown type is seldom a module or a class.
  const isMethod = ({ function: callee, constructs }: Signature): boolean =>
    !constructs && callee?.scope.outer.kind === "class";
  if (found.length > 0 && !found.some(isMethod)) return undefined;
  if (mayBeReplaced(ev, near, undefined, name)) return undefined;
  for (const path of project.pathsWith(name, "assigned")) {
    const file = ev.files.file(path);
    if (file && assignsMember(file, name)) return undefined;
    yield;
  }
  return found;
}

const AFTER_DEFINED_NAME = /\s*[(:[]/y;
const AFTER_ASSIGNED_NAME = /[ \t]*(?::|=(?!=))/y;

function definedIn(file: SourceFile, name: string): Declaration[] {
  const offsets = offsetsOfWord(file.text, name, undefined, AFTER_DEFINED_NAME).filter((offset) =>
    /\b(def|class)\s+$/.test(file.text.slice(Math.max(0, offset - 10), offset)),
  );
  return offsets.flatMap((offset) => {
    const [, node] = nodesAtName(file, offset);
    const isDefinition = node?.kind === "FunctionDef" || node?.kind === "ClassDef";
    const declaration = isDefinition ? scopeAt(file, node.start).child(node).declaration : undefined;
    return declaration && declaration.scope.kind !== "function" ? declaration : [];
  });
}

/** Whether a class or the module has a variable of this name. */
function assignsMember(file: SourceFile, name: string): boolean {
  return offsetsOfWord(file.text, name, undefined, AFTER_ASSIGNED_NAME).some((offset) => {
    const scope = scopeAt(file, offset);
    const cls = scope.enclosingClass?.declaration;
    const declarations =
      scope.kind === "function" ? cls && ownMember(cls, name)?.declarations : allDeclarations(scope, name);
    return declarations?.some(({ kind }) => kind === "variable");
  });
}
