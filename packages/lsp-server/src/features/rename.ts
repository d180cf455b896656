import { dirname } from "node:path";
import * as ide from "@pylair/ide";
import type { Program } from "@pylair/inference";
import type * as lsp from "vscode-languageserver";
import { checkedList, checkedString } from "../params.ts";
import { refusal } from "../rpc/errors.ts";
import { pathOf } from "../workspace/uris.ts";
import { usersOf } from "../workspace/users.ts";
import { acrossProjects } from "./across-projects.ts";
import { canMoveFiles, wholeChange } from "./edits.ts";
import { atCursor, type Handler, Locator, runSliced } from "./target.ts";

type Outcome = ide.WorkspaceChange | ide.Refusal;

/** One change out of each project's. If any refuses, all do. */
function merge(outcomes: readonly Outcome[]): Outcome {
  const byPath = new Map<string, Map<number, ide.TextEdit>>();
  const moves = new Map<string, ide.WorkspaceChange["moves"][number]>();
  if (outcomes.length === 1 && outcomes[0]) return outcomes[0];
  for (const outcome of outcomes) {
    if ("refused" in outcome) return outcome;
    for (const move of outcome.moves) moves.set(move.from, move);
    for (const [path, edits] of outcome.edits) {
      const byStart = edits.map((edit) => [edit.start, edit] as const);
      byPath.set(path, new Map([...byStart, ...(byPath.get(path) ?? [])]));
    }
  }
  const sorted = (edits: Iterable<ide.TextEdit>): ide.TextEdit[] =>
    [...edits].sort((a, b) => a.start - b.start);
  const edits = new Map([...byPath].map(([path, byStart]) => [path, sorted(byStart.values())]));
  return { edits, moves: [...moves.values()] };
}

/** Gives up as soon as any text changes, since an edit may add a use anywhere. */
function* undisturbed<T>(locator: Locator, steps: ide.Work<T>): ide.Work<T> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    yield step.value;
    locator.checkOpenTexts();
  }
}

export const prepareRename = atCursor<lsp.PrepareRenameParams>(({ document, analysis, file }, offset) => {
  const found = ide.prepareRename(analysis, file, offset);
  if ("refused" in found) throw refusal(found.refused);
  return { range: document.rangeOf(found), placeholder: found.name };
});

export const rename = atCursor<lsp.RenameParams>(async (target, offset, params) => {
  const { session } = target;
  const newName = checkedString(params.newName, "newName");
  const options = { canMoveFiles: canMoveFiles(session.client) };
  const locator = new Locator(session);
  const steps = acrossProjects(target, offset, (program, path, at) =>
    ide.rename(program, path, at, newName, options),
  );
  const outcome = merge(await runSliced(target, undisturbed(locator, steps), "Renaming", params));
  if ("refused" in outcome) throw refusal(outcome.refused);
  return wholeChange(session.client, locator, outcome);
});

export const willRenameFiles: Handler<lsp.RenameFilesParams> = async (session, { files }, cancellation) => {
  const moves = checkedList(files, "files").flatMap((file) => {
    const [from, to] = [file?.oldUri, file?.newUri].map((uri) => pathOf(checkedString(uri, "uri")));
    return from === undefined || to === undefined ? [] : { from, to };
  });
  function* inEachProject(): ide.Work<Outcome[]> {
    const outcomes: Outcome[] = [];
    const searched = new Set<Program>();
    for (const { from } of new Map(moves.map((move) => [dirname(move.from), move])).values()) {
      session.workspace.freshProjectOf(from);
      for (const [project, program] of yield* usersOf(session.workspace, from)) {
        if (searched.has(program)) continue;
        searched.add(program);
        outcomes.push(
          yield* ide.renameFiles(
            program,
            moves.filter((move) => project.reaches(move.from)),
          ),
        );
      }
    }
    return outcomes;
  }
  const locator = new Locator(session);
  const outcome = merge(
    await runSliced({ session, cancellation }, undisturbed(locator, inEachProject()), "Renaming"),
  );
  if ("refused" in outcome) {
    // The editor moves the files whatever the answer.
    session.notices.say(`imports were not updated: ${outcome.refused}`);
    return undefined;
  }
  return outcome.edits.size > 0 ? wholeChange(session.client, locator, outcome) : undefined;
};
