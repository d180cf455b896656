import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadProject } from "@pylair/project";
import type { TestContext } from "vitest";
import type { TextEdit } from "./lsp-client.ts";
import { currentTool, need } from "./outside.ts";
import { type Files, scratchEnv, scratchFolder, writeFiles } from "./scratch.ts";

export const RELEASES = ["old", "current"] as const;
export type Release = (typeof RELEASES)[number];

/** The folder that holds these tools: Debian's old ones, or the current ones from PyPI. */
export function toolsFolder(context: TestContext, release: Release, ...names: string[]) {
  const paths = names.map((name) => {
    if (release === "current") return need(context, currentTool(name), "run `npm test`");
    const program = name === "yapf" ? "yapf3" : name;
    return need(context, `/usr/bin/${program}`, `apt install ${program}`);
  });
  return dirname(paths[0] ?? "");
}

/** A project in a scratch folder with a home of its own, on a machine whose PATH is just `path`. */
export function toolProject(files: Files, path: string, editorOptions?: unknown) {
  const root = join(scratchFolder(), "my prójèct");
  writeFiles(root, { ".git/HEAD": "", ...files });
  const env = { ...scratchEnv(), PATH: path };
  return {
    root,
    env,
    home: env.HOME,
    at: (name: string) => join(root, name),
    read: (name: string) => readFileSync(join(root, name), "utf8"),
    write: (more: Files) => writeFiles(root, more),
    load: () => loadProject(root, { env, editorOptions }),
  };
}

/** A folder of shell scripts, which stand in for tools that hang or crash. */
export function scriptsFolder(scripts: Record<string, string>, folder = scratchFolder()) {
  for (const [name, body] of Object.entries(scripts)) {
    writeFiles(folder, { [name]: `#!/bin/sh\nPATH=/usr/bin:/bin\n${body}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  return folder;
}

function offsetsOf(text: string, { range }: Pick<TextEdit, "range">) {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((found) => found.index + found[0].length)];
  return [range.start, range.end].map(({ line, character }) => {
    if (line >= starts.length) throw new Error(`line ${line} is past the end of the text`);
    return starts[line] + character;
  });
}

export const textIn = (text: string, edit: Pick<TextEdit, "range">) => text.slice(...offsetsOf(text, edit));

/** As an editor applies them: each range is one in the original text. */
export function applyEdits(text: string, edits: readonly TextEdit[]) {
  return edits.reduceRight((result, edit) => {
    const [start, end] = offsetsOf(text, edit);
    return result.slice(0, start) + edit.newText + result.slice(end);
  }, text);
}

/** Python that leaves a file behind if it runs. */
export function witness() {
  const folder = scratchFolder();
  const ran = () => readdirSync(folder).sort();
  return {
    folder,
    ran,
    mark: (name: string) => `open('${folder}/${name}', 'w').close()`,
    reset: () => ran().map((name) => rmSync(`${folder}/${name}`)),
  };
}

/** A PATH with the current releases of these tools, and the Node that pyright needs. */
export const toolsWithNode = (context: TestContext, ...names: string[]) =>
  `${toolsFolder(context, "current", ...names)}:${scriptsFolder({ node: `exec "${process.execPath}" "$@"` })}`;
