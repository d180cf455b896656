/** Puts a rename's doubts before the user, in the best way that the client has. */
import * as ide from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { isRecord } from "../rpc/connection.ts";
import { refusal } from "../rpc/errors.ts";
import { wholeChange } from "./edits.ts";
import type { Locator, Target } from "./target.ts";

const WARNING = 2;
const CHOICES = { all: "Rename these too", sure: "Rename only the sure ones", cancel: "Cancel" } as const;

/** Null if the user cancels. */
export async function editAfterDoubts(
  target: Target,
  locator: Locator,
  plan: ide.RenamePlan,
): Promise<lsp.WorkspaceEdit | null> {
  const { client } = target.session;
  const { top } = target.project.place;
  if (plan.doubts.length === 0) return wholeChange(client, locator, plan.sure);
  const { changeAnnotationSupport, documentChanges } = client.workspace.workspaceEdit ?? {};
  if (changeAnnotationSupport && documentChanges) return annotated(target, locator, plan);
  if (!client.takesQuestions) throw refusal(ide.refusalForDoubts(plan.doubts, top).refused);
  const title = await choose(
    target,
    `These places may depend on the name:\n${ide.listOfDoubts(plan.doubts, top)}`,
    plan,
  );
  locator.checkOpenTexts();
  const chosen = title === CHOICES.all ? plan.all : title === CHOICES.sure ? plan.sure : undefined;
  return chosen ? wholeChange(client, locator, chosen) : null;
}

function choose(
  { session, cancellation }: Target,
  message: string,
  { doubts }: ide.RenamePlan,
): Promise<unknown> {
  const titles = [
    ...(doubts.some(({ canEdit }) => canEdit) ? [CHOICES.all] : []),
    CHOICES.sure,
    CHOICES.cancel,
  ];
  return new Promise((resolve) => {
    const giveUp = (): void => resolve(undefined);
    cancellation.signal.addEventListener("abort", giveUp);
    const params = { type: WARNING, message, actions: titles.map((title) => ({ title })) };
    session.connection.ask(
      "window/showMessageRequest",
      params,
      (action) => resolve(isRecord(action) && action.title),
      giveUp,
    );
  });
}

/** Each doubt needs confirmation. One that has no edit gets an empty one, so that it is shown too. */
function annotated(
  { session }: Target,
  locator: Locator,
  { all, doubts }: ide.RenamePlan,
): lsp.WorkspaceEdit {
  const edits = new Map(all.edits);
  for (const { path, start } of doubts) {
    const inFile = edits.get(path) ?? [];
    if (!inFile.some((edit) => edit.start === start))
      edits.set(
        path,
        [...inFile, { start, end: start, text: "" }].sort((a, b) => a.start - b.start),
      );
  }
  const change = wholeChange(session.client, locator, { ...all, edits });
  const keyOf = (uri: string, { start }: lsp.Range): string => `${start.line}:${start.character} ${uri}`;
  const reasons = new Map(
    doubts.flatMap((doubt) => {
      const location = locator.locationOf(doubt);
      return location ? [[keyOf(location.uri, location.range), doubt.reason] as const] : [];
    }),
  );
  const ids = [...new Set(reasons.values())];
  const documentChanges = change.documentChanges?.map((step) => {
    if (!("edits" in step)) return step;
    const marked = step.edits.map((edit) => {
      const reason = reasons.get(keyOf(step.textDocument.uri, edit.range));
      return reason === undefined ? edit : { ...edit, annotationId: String(ids.indexOf(reason)) };
    });
    return { ...step, edits: marked };
  });
  const changeAnnotations = Object.fromEntries(
    ids.map((label, id) => [id, { label, needsConfirmation: true }]),
  );
  return { documentChanges: documentChanges ?? [], changeAnnotations };
}
