/**
 * After an edit, the code whose findings are likely to differ: what has changed, what spells a name that the change
 * defines, and what had a finding. That is all but a change which reaches further through a type, so a pass over it
 * answers a keystroke, and a whole pass follows at a pause.
 */
import { offsetsOfWord, ownDeclarations, ownNames, type Scope, type SourceFile } from "@pylair/inference";
import type { Range, Statement } from "@pylair/parser";
import { startOf } from "../syntax/nodes.ts";

/** An earlier text of a file, and all that was found in it. */
export interface EarlierPass {
  readonly file: SourceFile;
  readonly found: readonly Range[];
}

/** A function, another statement of the module or of a class, or the header of a class. */
interface Unit extends Range {
  readonly statement: Statement;
  readonly scope: Scope;
  /** Its text, after the names of the classes around it. */
  readonly key: string;
}

/** More than this is no keystroke. */
const MAX_CHANGED_UNITS = 12;
const STORED_ATTRIBUTE = /\.(\w+)(?=[^\n]*(?:[^=!<>]=(?!=)|:))/g;
const CONSTRUCTORS = ["__init__", "__new__"];

function unitsIn(scope: Scope, body: readonly Statement[], prefix = ""): Unit[] {
  const { text } = scope.file;
  return body.flatMap((statement) => {
    const [start, end] = [
      startOf(text, statement),
      statement.kind === "ClassDef" ? statement.bodyStart : statement.end,
    ];
    const unit = { start, end, statement, scope, key: prefix + text.slice(start, end) };
    if (statement.kind !== "ClassDef") return unit;
    return [unit, ...unitsIn(scope.child(statement), statement.body, `${prefix}${statement.name.id} `)];
  });
}

function changedIn(units: readonly Unit[], others: readonly Unit[]): Unit[] {
  const keys = new Set(others.map(({ key }) => key));
  return units.filter(({ key }) => !keys.has(key));
}

function namesDefinedBy({ scope, statement, start, end }: Unit): string[] {
  const names =
    statement.kind === "FunctionDef"
      ? [statement.name.id]
      : ownNames(scope).filter((name) =>
          ownDeclarations(scope, name).some(({ node }) => start <= node.start && node.end <= end),
        );
  const makesClass = statement.kind !== "FunctionDef" || CONSTRUCTORS.includes(statement.name.id);
  return makesClass && scope.node.kind === "ClassDef" ? [...names, scope.node.name.id] : names;
}

/** The attributes that the lines of one side alone may assign. */
function attributesStoredBy(removed: readonly Unit[], added: readonly Unit[]): string[] {
  const [before, after] = [removed, added].map(
    (units) => new Set(units.flatMap(({ key }) => key.split("\n"))),
  );
  const lines = [...(before ?? []), ...(after ?? [])].filter(
    (line) => before?.has(line) !== after?.has(line),
  );
  return lines.flatMap((line) => [...line.matchAll(STORED_ATTRIBUTE)].map(([, name = ""]) => name));
}

const overlap = (a: Range, b: Range): boolean => a.start <= b.end && b.start <= a.end;

/** Undefined if it may be any of it. */
export function affectedCode(earlier: EarlierPass, file: SourceFile): Range[] | undefined {
  const [before = [], after = []] = [earlier.file, file].map(({ scope, tree }) => unitsIn(scope, tree.body));
  const [removed, added] = [changedIn(before, after), changedIn(after, before)];
  const changed = [...removed, ...added];
  const reachesFar = ({ statement, key }: Unit): boolean =>
    statement.kind === "ClassDef" || /\bimport\s+\*/.test(key);
  if (changed.length > MAX_CHANGED_UNITS || changed.some(reachesFar)) return undefined;
  const names = new Set([...changed.flatMap(namesDefinedBy), ...attributesStoredBy(removed, added)]);
  const uses = [...names].flatMap((name) => offsetsOfWord(file.text, name));
  const flagged = new Set(
    before.flatMap((unit) => (earlier.found.some((one) => overlap(one, unit)) ? unit.key : [])),
  );
  return after.filter(
    (unit) =>
      added.includes(unit) || flagged.has(unit.key) || uses.some((at) => unit.start <= at && at < unit.end),
  );
}
