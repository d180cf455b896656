import { diskHost } from "@pylair/inference";
import { stdlibStubs } from "@pylair/typeshed";

let names: ReadonlySet<string> | undefined;

/** Whether a dotted name lies in the standard library of any Python. */
export function isStandardModule(module: string): boolean {
  names ??= new Set(
    [...(diskHost.readFolder(stdlibStubs)?.keys() ?? [])].map((each) => each.replace(".pyi", "")),
  );
  return names.has(module.split(".")[0] ?? "");
}
