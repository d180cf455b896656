import { basename, dirname, join, relative, sep } from "node:path";
import {
  type Analysis,
  lineStart,
  nodesAt,
  offsetsOfWord,
  ownDeclarations,
  ownerOf,
  referenceIn,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Alias, type Import, type ImportFrom, isIdentifier, type Range } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { placeOf, withoutExtension } from "../references/entities.ts";
import { moduleImportedBy } from "../references/names.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { groupByPath } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { refuse } from "../refusal.ts";
import { dottedPath } from "../syntax/nodes.ts";
import { newlineOf } from "../syntax/text.ts";
import { where } from "./refusal.ts";
import type { Move } from "./rename.ts";

/** Moving modules to other folders, which changes more of a dotted name than its last part. */

interface Relocation {
  readonly move: Move;
  /** The finished search for the module's name. */
  readonly search: Search;
}

/** Where things will be. A place is a path without its extension. */
class Layout {
  readonly #moves: readonly Move[];

  constructor(moves: readonly Move[]) {
    this.#moves = moves.map(({ from, to }) => ({ from: withoutExtension(from), to: withoutExtension(to) }));
  }

  after(path: string): string {
    const place = withoutExtension(path);
    const move = this.#moves.find(({ from }) => place === from || place.startsWith(from + sep));
    return move ? move.to + place.slice(move.from.length) : place;
  }

  isMoved(path: string): boolean {
    return this.after(path) !== withoutExtension(path);
  }

  /** The dotted name that the module now at `path`, and now called `name`, will have. */
  nameAfter(analysis: Analysis, path: string, name: string): string[] {
    const place = this.after(path);
    const move = this.#moves.find(({ to }) => place === to || place.startsWith(to + sep));
    if (!move) return name.split(".");
    const oldRoot = join(withoutExtension(path), ...name.split(".").map(() => ".."));
    const packageRoot = analysis.file(join(dirname(move.to), "__init__.py"))?.sourceRoot;
    const isBelowOldRoot = move.to.startsWith(oldRoot + sep);
    const parts = relative(isBelowOldRoot ? oldRoot : (packageRoot ?? dirname(move.to)), place).split(sep);
    if (!parts.every(isIdentifier)) refuse(`${parts.join("/")} cannot be imported.`);
    return parts;
  }
}

interface Context {
  readonly analysis: Analysis;
  readonly file: SourceFile;
  readonly layout: Layout;
}

export function* relocate(sweep: Sweep, relocations: readonly Relocation[]): Work<Map<string, TextEdit[]>> {
  const layout = new Layout(relocations.map(({ move }) => move));
  const uses = groupByPath(relocations.flatMap(({ search }) => search.matches));
  const moved = sweep.analysis.pathsMentioning("import").filter((path) => layout.isMoved(path));
  const edits = new Map<string, TextEdit[]>();
  yield* sweep.files([...moved, ...uses.keys()], (file) => {
    const context = { analysis: sweep.analysis, file, layout };
    const statements = offsetsOfWord(file.text, "import").flatMap((offset) => {
      const [node] = nodesAt(file, offset);
      return node?.kind === "Import" || node?.kind === "ImportFrom" ? node : [];
    });
    const found = [
      ...statements.flatMap((statement) =>
        statement.kind === "Import" ? plainImport(context, statement) : fromImport(context, statement),
      ),
      ...(uses.get(file.path) ?? []).flatMap((occurrence) => dottedUse(context, occurrence)),
    ].filter((edit) => edit.text !== file.textOf(edit));
    checkRoots(context, statements, found);
    if (found.length > 0) edits.set(file.path, found);
  });
  return edits;
}

function plainImport({ analysis, file, layout }: Context, { names }: Import): TextEdit[] {
  return names.flatMap((alias) => {
    const module = analysis.module(dottedPath(alias.path), file);
    if (!module || module.isLibrary || !layout.isMoved(placeOf(module))) return [];
    const name = layout.nameAfter(analysis, placeOf(module), dottedPath(alias.path)).join(".");
    return { start: alias.start, end: alias.path.at(-1)?.end ?? alias.end, text: name };
  });
}

/** How the file will name the module or folder that will be at `place`: relatively if it did so and still can. */
function spelling(
  { analysis, file, layout }: Context,
  statement: ImportFrom,
  place: string,
  name: string[],
): string {
  const own = file.moduleName + (basename(file.path).startsWith("__init__.") ? ".__init__" : "");
  const [top, ...below] = layout.nameAfter(analysis, file.path, own);
  if (statement.level === 0 || below.length === 0 || top !== name[0]) return name.join(".");
  const steps = relative(dirname(layout.after(file.path)), place)
    .split(sep)
    .filter(Boolean);
  const ups = steps.filter((step) => step === "..").length;
  return ".".repeat(ups + 1) + steps.slice(ups).join(".");
}

function fromImport(context: Context, statement: ImportFrom): TextEdit[] {
  const { analysis, file, layout } = context;
  const module = moduleImportedBy(analysis, file, statement);
  if (!module || module.isLibrary) return [];
  const place = placeOf(module);
  const source = spelling(
    context,
    statement,
    layout.after(place),
    layout.nameAfter(analysis, place, module.name),
  );
  const leaving = new Map<Alias, string>();
  for (const alias of statement.names) {
    const [target] = analysis.follow(analysis.attributeDefinitions(module, dottedPath(alias.path)));
    const isOwn = target?.kind === "module" && dirname(placeOf(target)) === place;
    if (!isOwn || layout.after(placeOf(target)) === join(layout.after(place), dottedPath(alias.path)))
      continue;
    // The name that the file uses stays, so nothing else in it has to change.
    const name = layout.nameAfter(analysis, placeOf(target), target.name);
    const local = alias.asname?.id ?? dottedPath(alias.path);
    const imported = `import ${name.at(-1)}${name.at(-1) === local ? "" : ` as ${local}`}`;
    const parent = spelling(context, statement, dirname(layout.after(placeOf(target))), name.slice(0, -1));
    leaving.set(alias, name.length > 1 ? `from ${parent} ${imported}` : imported);
  }
  const indentation = file.text.slice(lineStart(file.text, statement.start), statement.start);
  const separator = indentation.trim() === "" ? newlineOf(file.text) + indentation : "; ";
  const added = [...leaving.values()].join(separator);
  if (leaving.size === statement.names.length)
    return [{ start: statement.start, end: statement.end, text: added }];
  const head = /^from\s*([\s\S]*?)\s*\bimport\b/d.exec(file.textOf(statement))?.indices?.[1] ?? [0, 0];
  const isAffected = layout.isMoved(place) || layout.isMoved(file.path);
  return [
    ...(added ? [{ start: statement.start, end: statement.start, text: added + separator }] : []),
    ...(isAffected
      ? [{ start: statement.start + head[0], end: statement.start + head[1], text: source }]
      : []),
    ...[...leaving.keys()].map((alias) => ({ ...withComma(file.text, statement, alias, leaving), text: "" })),
  ];
}

/** An alias with the comma after it, or with the one before it if no alias that stays comes later. */
function withComma(
  text: string,
  { names }: ImportFrom,
  alias: Alias,
  leaving: ReadonlyMap<Alias, string>,
): Range {
  const index = names.indexOf(alias);
  const after = /^\s*,[ \t]*/.exec(text.slice(alias.end, alias.end + 200))?.[0] ?? "";
  const isFollowed = names.slice(index + 1).some((name) => !leaving.has(name));
  const previous = names[index - 1];
  const isPlain = previous && !text.slice(previous.end, alias.start).includes("#");
  return isFollowed || !isPlain
    ? { start: alias.start, end: alias.end + after.length }
    : { start: previous.end, end: alias.end };
}

/** `a.b.moved` in code after `import a.b.moved`, in a string or in documentation. */
function dottedUse({ analysis, file, layout }: Context, use: Occurrence): TextEdit[] {
  const module = use.entities.find(({ kind }) => kind === "module");
  const nodes = nodesAt(file, use.start);
  const { node } = referenceIn(nodes);
  if (node?.kind === "Identifier") return [];
  const written =
    /[\p{ID_Continue}.]*$/u.exec(file.text.slice(lineStart(file.text, use.start), use.end))?.[0] ?? "";
  const target = analysis.module(written, file);
  const isInFull = target !== undefined && !target.isLibrary && layout.isMoved(placeOf(target));
  const [root = ""] = written.split(".");
  const bindings = ownDeclarations(ownerOf(scopeAt(file, use.start), root) ?? file.scope, root);
  const isImportedInFull = bindings.some(
    (declaration) =>
      declaration.kind === "import" &&
      declaration.statement.kind === "Import" &&
      !declaration.alias.asname &&
      `${dottedPath(declaration.alias.path)}.`.startsWith(`${written}.`),
  );
  // `f"{__name__}.util"` names it from its package.
  const isAppended = /(\}|\+\s*["'])$/.test(
    file.text.slice(Math.max(0, use.end - written.length - 8), use.end - written.length),
  );
  if (isInFull && !isAppended && (node?.kind === "String" ? written.includes(".") : isImportedInFull)) {
    const text = layout.nameAfter(analysis, placeOf(target), written).join(".");
    return [{ start: use.end - written.length, end: use.end, text }];
  }
  // A name that an import binds keeps working. One that is only a submodule of its package does not.
  if (!module || use.form === "mention" || use.form === "name") return [];
  const place = where(analysis, use);
  return refuse(
    `${place} reaches \`${written}\` through its package. Import it there by name, then move it.`,
  );
}

/** `import a.b` binds `a`. If it becomes `import c.b`, nothing else may need `a`, and `c` must be free. */
function checkRoots(
  { analysis, file }: Context,
  statements: readonly (Import | ImportFrom)[],
  edits: TextEdit[],
): void {
  const isEdited = (offset: number): boolean =>
    edits.some(({ start, end }) => start <= offset && offset < end);
  for (const alias of statements.flatMap((statement) =>
    statement.kind === "Import" ? statement.names : [],
  )) {
    const [root = "", newRoot] = [
      alias.path[0]?.id,
      edits.find(({ start }) => start === alias.start)?.text.split(".")[0],
    ];
    if (alias.asname || newRoot === undefined || newRoot === root) continue;
    const scope = scopeAt(file, alias.start);
    const isKept = ownDeclarations(scope, root).some(({ node }) => !isEdited(node.start));
    const needed = offsetsOfWord(file.text, root).find(
      (at) => !isEdited(at) && nodesAt(file, at)[0]?.kind === "Name",
    );
    const taken = analysis
      .lookUp(newRoot, scope)
      .some((definition) => definition.kind !== "import" || definition.statement.kind !== "Import");
    if (taken || (needed !== undefined && !isKept)) {
      const place = where(analysis, { path: file.path, start: alias.start });
      refuse(
        `The import at ${place} would bind \`${newRoot}\` in place of \`${root}\`, which that file cannot take.`,
      );
    }
  }
}
