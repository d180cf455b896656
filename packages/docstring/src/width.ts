import { eastAsianWidth } from "get-east-asian-width";

/** Below the combining marks, every character takes one column. */
const NARROW = /^[\0-\u02ff]*$/;

/** The columns that a text takes on a terminal, and in a reST table or title. */
export function displayWidth(text: string): number {
  if (NARROW.test(text)) return text.length;
  let width = 0;
  for (const character of text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, ""))
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}
