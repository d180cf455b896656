import { inlayHints as hintsIn } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { inDocument } from "./target.ts";

const KINDS = { type: 1, parameter: 2 } as const;

export const inlayHints = inDocument<lsp.InlayHintParams>(
  ({ project, document, analysis, file }, { range }) => {
    const { enable, variableTypes, returnTypes, parameterNames } = project.settings.inlayHints;
    if (!enable) return [];
    const options = { variableTypes, returnTypes, argumentNames: parameterNames };
    return hintsIn(analysis, file, document.offsetsOf(range), options).map(
      ({ offset, label, kind }): lsp.InlayHint => ({
        position: document.positionAt(offset),
        label,
        kind: KINDS[kind],
        paddingLeft: label.startsWith("->") || undefined,
      }),
    );
  },
);
