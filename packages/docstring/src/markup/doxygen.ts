/** Doxygen's block commands that have no place in the model. `@param` and its like are fields. */
import { endOfIndented, type Line, textOf } from "../lines.ts";
import { afterMarker, type BlockReader } from "./context.ts";

/** These only say that ordinary text follows, the last as an item of a list. */
const PLAIN = "brief|short|details|li";
const LABELLED =
  "attention|authors?|bug|class|copyright|date|defgroup|file|fn|ingroup|invariant|mainpage|namespace|package|par|post|pre|remarks?|result|(?:sub)?section|since|tparam|todo|version";
const COMMAND = new RegExp(
  `^[@\\\\](?:(${PLAIN})|(${LABELLED})|(code|verbatim)(?:\\{\\.?(\\w+)\\})?$)(?: +|$)`,
);
/** Doxygen reads its commands only in a docstring that begins with this. */
const OPENING = /^! *(?=$|[@\\A-Z])/;
const END_OF_CODE = /^[@\\]end(?:code|verbatim)$/;

const LABELS: ReadonlyMap<string, string> = new Map([
  ["fn", "Function"],
  ["defgroup", "Group"],
  ["ingroup", "Group"],
  ["mainpage", "Title"],
  ["pre", "Precondition"],
  ["post", "Postcondition"],
  ["tparam", "Type parameter"],
]);

export const startsCommand = (text: string): boolean =>
  (text[0] === "@" || text[0] === "\\") && COMMAND.test(text);

export const readCommand: BlockReader = (head, lines, at, context) => {
  const [opening] = (at === 0 && OPENING.exec(head.text)) || [];
  if (opening)
    return { blocks: context.blocks(afterMarker(head, opening.length, lines.slice(1))), end: lines.length };
  const [marker, plain, name, code, language = ""] =
    (startsCommand(head.text) && COMMAND.exec(head.text)) || [];
  if (marker === undefined) return undefined;
  let end = at + 1;
  if (code) {
    while (end < lines.length && !END_OF_CODE.test(lines[end]?.text ?? "")) end++;
    return { blocks: [{ kind: "code", language, text: textOf(lines.slice(at + 1, end)) }], end: end + 1 };
  }
  // A command runs to the end of its paragraph, indented or not.
  const goesOn = (line: Line | undefined): boolean => !!line?.text && !/^[@\\][a-z]{2}/.test(line.text);
  while (goesOn(lines[end])) end++;
  end = endOfIndented(lines, end, head.indent);
  const rest = lines.slice(at + 1, end);
  const argument = head.text.slice(marker.length);
  // A section has an identifier before its title.
  const title =
    name === "par" ? argument : name?.endsWith("section") ? argument.replace(/^\S+ +/, "") : undefined;
  const body = context.blocks(title === undefined ? afterMarker(head, marker.length, rest) : rest);
  if (plain === "li") return { blocks: [{ kind: "list", items: [body] }], end };
  if (plain || !name || title === "") return { blocks: body, end };
  const label = title ?? LABELS.get(name) ?? name.charAt(0).toUpperCase() + name.slice(1);
  return { blocks: [{ kind: "labelled", label, body }], end };
};
