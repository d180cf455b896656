import type { Markup } from "@pylair/ide";
import type { PositionUnit } from "@pylair/parser";
import type { ClientCapabilities, InitializeParams } from "vscode-languageserver";
import { isRecord } from "./rpc/connection.ts";

/** What the editor can take: what it announced, and what is known of it besides. */
export interface Client {
  readonly text: NonNullable<ClientCapabilities["textDocument"]>;
  readonly workspace: NonNullable<ClientCapabilities["workspace"]>;
  readonly encoding: PositionUnit;
  readonly showsProgress: boolean;
  /** Whether it lets the user pick an answer to a message. */
  readonly takesQuestions: boolean;
  readonly pullsDiagnostics: boolean;
  /** Whether a range of lines that ends at character 0 still means to include that line. */
  readonly includesEndLine: boolean;
  /** Whether the error that answers a formatting request never reaches the user. */
  readonly hidesFormattingErrors: boolean;
  /** Whether its incremental changes leave some out, so that it must send whole texts. */
  readonly missesChanges: boolean;
  /** Whether it puts the server's name before a message by itself. */
  readonly namesServer: boolean;
  /** Whether pylair's plugin shows the messages, since the client would stop for Enter after a long one. */
  readonly hasPluginMessages: boolean;
}

const ENCODINGS: readonly unknown[] = ["utf-8", "utf-16", "utf-32"] satisfies PositionUnit[];
const isEncoding = (value: unknown): value is PositionUnit => ENCODINGS.includes(value);

/** Lua cannot tell an empty list from an empty table, so Neovim may send `{}` for a list. */
export const listOf = <T>(value: readonly T[] | null | undefined): readonly T[] =>
  Array.isArray(value) ? value : [];

/** ALE gives no name. No other client announces code action literals of no kind, and will apply no edit. */
function isAle({ clientInfo, capabilities }: InitializeParams): boolean {
  const kinds = capabilities?.textDocument?.codeAction?.codeActionLiteralSupport?.codeActionKind?.valueSet;
  return !clientInfo && kinds?.length === 0 && capabilities.workspace?.applyEdit === false;
}

function encodingOf(params: InitializeParams): PositionUnit {
  const options: unknown = params.initializationOptions;
  const chosen = isRecord(options) ? options.positionEncoding : undefined;
  const named = [chosen, ...listOf(params.capabilities?.general?.positionEncodings)].find(isEncoding);
  // These two count in their own way without saying so.
  return named ?? (params.clientInfo?.name === "vim-lsp" ? "utf-32" : isAle(params) ? "utf-8" : "utf-16");
}

export function describeClient(params: InitializeParams): Client {
  const text = params.capabilities?.textDocument ?? {};
  const workspace = params.capabilities?.workspace ?? {};
  const { name, version } = params.clientInfo ?? {};
  const options: unknown = params.initializationOptions;
  const isVimLsp = name === "vim-lsp";
  return {
    text,
    workspace,
    encoding: encodingOf(params),
    showsProgress: Boolean(params.capabilities?.window?.workDoneProgress),
    takesQuestions: Boolean(params.capabilities?.window?.showMessage),
    // A linter's findings come later than any pull, so a client that cannot be told to pull again gets pushes.
    pullsDiagnostics:
      Boolean(text.diagnostic) &&
      (Boolean(workspace.diagnostics?.refreshSupport) || !text.publishDiagnostics),
    includesEndLine: isVimLsp || (name === "Neovim" && /^0\.[5-7]\./.test(String(version))),
    hidesFormattingErrors: isVimLsp,
    // vim-lsp listens to edits, and reloading a file is none.
    missesChanges: isVimLsp,
    namesServer: isVimLsp || name === "Neovim" || isAle(params),
    hasPluginMessages: isRecord(options) && options.pluginMessages === true,
  };
}

/** The user's setting, else the first of the kinds that the client lists for a feature. */
export function markupFor(setting: Markup | "auto", listed: readonly string[] | undefined): Markup {
  if (setting !== "auto") return setting;
  return listOf(listed).find((kind) => kind === "markdown" || kind === "plaintext") ?? "plaintext";
}
