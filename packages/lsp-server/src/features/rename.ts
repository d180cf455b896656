import { dirname } from "node:path";
import * as ide from "@pylair/ide";
import type { Program } from "@pylair/inference";
import type * as lsp from "vscode-languageserver";
import { checkedList, checkedString } from "../params.ts";
import { refusal } from "../rpc/errors.ts";
import type { Session } from "../session.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import { filesOf } from "../workspace/place.ts";
import { pathOf, uriOf } from "../workspace/uris.ts";
import { usersOf } from "../workspace/users.ts";
import { acrossProjects, uniqueLocations } from "./across-projects.ts";
import { canMoveFiles, wholeChange } from "./edits.ts";
import { editAfterDoubts } from "./rename-doubts.ts";
import { atCursor, type Handler, Locator, runSliced, type Target } from "./target.ts";

/** One change out of each project's. */
function merged(changes: readonly ide.WorkspaceChange[]): ide.WorkspaceChange {
  const byPath = new Map<string, Map<number, ide.TextEdit>>();
  for (const [path, edits] of changes.flatMap((change) => [...change.edits])) {
    const byStart = edits.map((edit) => [edit.start, edit] as const);
    byPath.set(path, new Map([...byStart, ...(byPath.get(path) ?? [])]));
  }
  const sorted = (edits: Iterable<ide.TextEdit>): ide.TextEdit[] =>
    [...edits].sort((a, b) => a.start - b.start);
  const edits = new Map([...byPath].map(([path, byStart]) => [path, sorted(byStart.values())]));
  const moves = new Map(changes.flatMap((change) => change.moves).map((move) => [move.from, move]));
  return { edits, moves: [...moves.values()] };
}

function optionsFor({ client }: Session, { place, settings }: OpenProject): ide.RenameOptions {
  function* listOtherFiles(): Generator<string[]> {
    for (const paths of filesOf(place, settings.workspace.exclude, true))
      yield paths.filter((path) => !/\.pyi?$/.test(path));
  }
  return { canMoveFiles: canMoveFiles(client), listOtherFiles };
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

async function planOf(
  target: Target,
  offset: number,
  params: lsp.RenameParams,
  locator: Locator,
): Promise<ide.RenamePlan> {
  const newName = checkedString(params.newName, "newName");
  const steps = acrossProjects(target, offset, (program, path, at, project) => {
    locator.checkAliases(path);
    return ide.planRename(program, path, at, newName, optionsFor(target.session, project));
  });
  const plans = (await runSliced(target, undisturbed(locator, steps), "Renaming", params)).map((plan) => {
    if ("refused" in plan) throw refusal(plan.refused);
    return plan;
  });
  const sure = merged(plans.map((plan) => plan.sure));
  // What one project cannot resolve, another may have proved.
  const isSettled = ({ path, start, canEdit }: ide.Doubt): boolean =>
    canEdit && sure.edits.get(path)?.some((edit) => edit.start === start) === true;
  const doubts = uniqueLocations(plans.flatMap((plan) => plan.doubts)).filter((doubt) => !isSettled(doubt));
  return { sure, all: merged(plans.map((plan) => plan.all)), doubts };
}

export const rename = atCursor<lsp.RenameParams>(async (target, offset, params) => {
  const locator = new Locator(target.session);
  return editAfterDoubts(target, locator, await planOf(target, offset, params, locator));
});

/** For pylair's own clients, which show the doubts themselves. */
export const renamePlan = atCursor<lsp.RenameParams>(async (target, offset, params) => {
  const { client } = target.session;
  const locator = new Locator(target.session);
  const { sure, all, doubts } = await planOf(target, offset, params, locator);
  return {
    sure: wholeChange(client, locator, sure),
    all: wholeChange(client, locator, all),
    doubts: doubts.map((doubt) => {
      const { lineText: line, reason, canEdit } = doubt;
      const start = { line: doubt.line - 1, character: 0 };
      return {
        ...(locator.locationOf(doubt) ?? { uri: uriOf(doubt.path), range: { start, end: start } }),
        line,
        reason,
        canEdit,
      };
    }),
  };
});

export const willRenameFiles: Handler<lsp.RenameFilesParams> = async (session, { files }, cancellation) => {
  const moves = checkedList(files, "files").flatMap((file) => {
    const [from, to] = [file?.oldUri, file?.newUri].map((uri) => pathOf(checkedString(uri, "uri")));
    return from === undefined || to === undefined ? [] : { from, to };
  });
  function* inEachProject(): ide.Work<(ide.MovePlan | ide.Refusal)[]> {
    const outcomes: (ide.MovePlan | ide.Refusal)[] = [];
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
            optionsFor(session, project),
          ),
        );
      }
    }
    return outcomes;
  }
  const locator = new Locator(session);
  const outcomes = await runSliced(
    { session, cancellation },
    undisturbed(locator, inEachProject()),
    "Renaming",
  );
  // The editor moves the files whatever the answer.
  const refused = outcomes.find((outcome) => "refused" in outcome);
  if (refused) {
    session.notices.say(`imports were not updated: ${refused.refused}`);
    return undefined;
  }
  const plans = outcomes.filter((outcome) => "edits" in outcome);
  const doubts = uniqueLocations(plans.flatMap((plan) => plan.doubts));
  if (doubts[0]) {
    const list = ide.listOfDoubts(doubts, session.workspace.projectOf(doubts[0].path).place.top);
    session.notices.say(`these places were left, and may name what moved:\n${list}`);
  }
  const change = merged(plans);
  return change.edits.size > 0 ? wholeChange(session.client, locator, change) : undefined;
};
