/** Trees that are made before any program asks for them, for a process that is saved as a snapshot. */
import { type Module, parse } from "@pylair/parser";
import { stdlibStubs } from "@pylair/typeshed";
import type { Host } from "../host.ts";

/** What nearly every first answer reads. */
const COMMON =
  "builtins typing typing_extensions _typeshed/__init__ types abc enum _collections_abc collections/__init__ collections/abc os/__init__ pathlib/__init__";

const waiting = new Map<string, { readonly text: string; readonly tree: Module }>();

const parseLazily = (text: string): Module => parse(text, { skipBodies: true, skipClassBodies: true }).module;

/** Parses the stubs of `builtins`, `typing` and their like now. The first program that needs one takes its tree. */
export function parseCommonStubs(host: Host): void {
  for (const name of COMMON.split(" ")) {
    const path = `${stdlibStubs}/${name}.pyi`;
    const text = host.readFile(path);
    if (text !== undefined) waiting.set(path, { text, tree: parseLazily(text) });
  }
}

export function treeOf(path: string, text: string): Module {
  const ready = waiting.get(path);
  waiting.delete(path);
  return ready?.text === text ? ready.tree : parseLazily(text);
}
