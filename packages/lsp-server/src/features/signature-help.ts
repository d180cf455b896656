import { signatureHelp as signaturesAt } from "@pylair/ide";
import { LineMap } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { markupFor } from "../client.ts";
import { documentation, withRuntimeDocs } from "./docs.ts";
import { atCursor } from "./target.ts";

/** The popup follows the typing, so it waits for run-time docs only as long as the disk's cache may take. */
const WAIT_MS = 50;

export const signatureHelp = atCursor<lsp.SignatureHelpParams>(
  async (target, offset): Promise<lsp.SignatureHelp | undefined> => {
    const { client, scheduler } = target.session;
    const can = client.text.signatureHelp?.signatureInformation;
    const markup = markupFor(target.project.settings.docs.markup, can?.documentationFormat);
    const { guesses } = target.project.settings.completion;
    const help = await withRuntimeDocs(
      target,
      markup,
      ({ analysis, file }, options) => signaturesAt(analysis, file, offset, { ...options, guesses }),
      WAIT_MS,
    );
    scheduler.noteTyping();
    if (!help) return undefined;

    const signatures = help.signatures.map(
      ({ label, parameters, ...signature }): lsp.SignatureInformation => {
        const line = new LineMap(label);
        const column = (at: number): number => line.positionAt(at, client.encoding).character;
        return {
          label,
          documentation: documentation(signature.documentation, markup, can?.documentationFormat),
          parameters: parameters.map(({ start, end, ...parameter }) => ({
            label: can?.parameterInformation?.labelOffsetSupport
              ? [column(start), column(end)]
              : label.slice(start, end),
            documentation: documentation(parameter.documentation, markup, can?.documentationFormat),
          })),
          activeParameter: can?.activeParameterSupport ? signature.activeParameter : undefined,
        };
      },
    );
    const active = help.signatures[help.activeSignature];
    // Left out, it would mean the first. One past the last is how clients have long been told "none".
    const none = can?.noActiveParameterSupport ? null : active?.parameters.length;
    return {
      signatures,
      activeSignature: help.activeSignature,
      activeParameter: active?.activeParameter ?? none,
    };
  },
);
