import { hover as hoverAt } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { markupFor } from "../client.ts";
import { withBestDocs } from "./docs.ts";
import { atCursor } from "./target.ts";

export const hover = atCursor<lsp.HoverParams>(async (target, offset): Promise<lsp.Hover | undefined> => {
  const { settings } = target.project;
  if (!settings.hover.enable) return undefined;
  const kind = markupFor(settings.docs.markup, target.session.client.text.hover?.contentFormat);
  const found = await withBestDocs(target, kind, ({ analysis, file }, options) => {
    const one = hoverAt(analysis, file, offset, {
      ...options,
      signature: settings.hover.signature,
      guesses: settings.completion.guesses,
    });
    if (!one) return undefined;
    const { all, names, fullNames } = settings.hover.disable[one.kind];
    return all || names.includes(one.name) || fullNames.includes(one.fullName) ? undefined : one;
  });
  return found && { contents: { kind, value: found.contents }, range: target.document.rangeOf(found) };
});
