import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";

/** A unified diff of one file, or nothing if it has not changed. */
export function patchOf(shown: string, original: string, text: string): string {
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return original === text
    ? ""
    : createTwoFilesPatch(shown, shown, original, text, undefined, undefined, options);
}
