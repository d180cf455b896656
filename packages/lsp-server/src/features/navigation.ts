import * as ide from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { acrossProjects, type Search, uniqueLocations } from "./across-projects.ts";
import { atCursor, contentModified, type Handler, isCurrent, Locator, runSliced } from "./target.ts";

const HIGHLIGHT_KINDS = { read: 2, write: 3 } as const;

function goTo(
  feature: "definition" | "declaration" | "typeDefinition",
  find: typeof ide.definition,
): Handler<lsp.DefinitionParams> {
  return atCursor(({ session, project, document, analysis, file }, offset) => {
    const found = find(analysis, file, offset, { guesses: project.settings.completion.guesses });
    if (!found?.targets.length) return undefined;
    // The protocol has no way to mark a location.
    if (found.guess) session.notices.say(found.guess);
    const locator = new Locator(session, project);
    if (!session.client.text[feature]?.linkSupport) return locator.locationsOf(found.targets);
    return found.targets.flatMap((target): lsp.LocationLink | [] => {
      const there = locator.sourceAt(target.path)?.documentAt(target.start);
      if (!there) return [];
      return {
        originSelectionRange: document.rangeOf(found.origin),
        targetUri: there.uri,
        targetRange: there.rangeOf(target.extent),
        targetSelectionRange: there.rangeOf(target),
      };
    });
  });
}

export const definition = goTo("definition", ide.definition);
export const declaration = goTo("declaration", ide.declaration);
export const typeDefinition = goTo("typeDefinition", ide.typeDefinition);

function search<Params extends lsp.ImplementationParams>(
  title: string,
  find: (params: Params) => Search<readonly ide.Location[]>,
): Handler<Params> {
  return atCursor(async (target, offset, params) => {
    const locator = new Locator(target.session, target.project);
    const found = await runSliced(target, acrossProjects(target, offset, find(params)), title, params);
    if (!isCurrent(target)) throw contentModified();
    return locator.locationsOf(uniqueLocations(found.flat()));
  });
}

export const references = search<lsp.ReferenceParams>("Finding references", ({ context }) => {
  const options = { includeDeclaration: Boolean(context?.includeDeclaration) };
  return (program, path, offset) => ide.findReferences(program, path, offset, options);
});

export const implementation = search("Finding implementations", () => ide.findImplementations);

export const highlights = atCursor<lsp.DocumentHighlightParams>(({ document, analysis, file }, offset) =>
  ide
    .highlights(analysis, file, offset)
    .filter(({ start }) => document.holds(start))
    .map(
      (one): lsp.DocumentHighlight => ({ range: document.rangeOf(one), kind: HIGHLIGHT_KINDS[one.access] }),
    ),
);
