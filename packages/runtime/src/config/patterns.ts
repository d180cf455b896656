/** The pattern languages in which the tools' configs exclude files. */
import { isAbsolute, relative, resolve, sep } from "node:path";

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

const REGEX_PIECE = /\\[\s\S]|\[\^?\]?(?:\\[\s\S]|[^\]\\])*\]|\(\?P<|\(\?P=\w+\)|\(\?#[^)]*\)|[\s\S]/g;
const REGEX_SPELLINGS: Readonly<Record<string, string>> = {
  "\\A": "^",
  "\\Z": "$",
  "\\z": "$",
  "(?P<": "(?<",
};

/** A regular expression in Python's syntax. Throws if it cannot be read. */
export function pythonRegex(pattern: string, isVerbose = false): RegExp {
  const [prefix = "", flags = ""] = /^\s*\(\?([aimsux]+)\)/.exec(pattern) ?? [];
  const skipsBlanks = isVerbose || flags.includes("x");
  const pieces = skipsBlanks ? new RegExp(`#.*|${REGEX_PIECE.source}`, "g") : REGEX_PIECE;
  const source = pattern.slice(prefix.length).replace(pieces, (piece) => {
    if ((skipsBlanks && /^[\s#]/.test(piece)) || piece.startsWith("(?#")) return "";
    return REGEX_SPELLINGS[piece] ?? piece.replace(/^\(\?P=(\w+)\)$/, "\\k<$1>");
  });
  return new RegExp(source, flags.replace(/[aux]/g, ""));
}

/** A shell pattern in which `*` also matches `/`, as in `fnmatch`. With `braces`, ruff's `**` and `{a,b}`. */
export function globRegex(pattern: string, braces = false): RegExp {
  const translate = (piece: string): string => {
    if (piece === "**/") return braces ? "(?:.*/)?" : ".*/";
    if (piece.startsWith("*")) return ".*";
    if (piece === "?") return ".";
    if (/^\[.+\]$/.test(piece))
      return `[${piece
        .slice(1, -1)
        .replace(/[\\\]^]/g, "\\$&")
        .replace(/^!/, "^")}]`;
    if (braces && /^\{.*\}$/.test(piece)) return `(?:${piece.slice(1, -1).split(",").map(all).join("|")})`;
    return escaped(piece);
  };
  const pieces = braces ? /\*\*\/|\*+|\[!?\]?[^\]]*\]|\{[^{}]*\}|./gs : /\*\*\/|\*+|\[!?\]?[^\]]*\]|./gs;
  const all = (text: string): string => text.replace(pieces, translate);
  return new RegExp(`^${all(pattern)}$`, "s");
}

/** A relative pattern made absolute. Brackets and stars in the folder's own name stand for themselves. */
export const globUnder = (folder: string, pattern: string): string =>
  isAbsolute(pattern) ? resolve(pattern) : resolve(folder.replace(/[*?[{}]/g, "[$&]"), pattern);

/** What a walk from `top` meets on its way to `path`: each folder below `top`, then `path` itself. */
export function stepsDown(top: string, path: string): string[] {
  const names = relative(top, path).split(sep);
  if (names[0] === "..") return [path];
  const parts = path.split(sep);
  return names.map((_, index) => parts.slice(0, parts.length - names.length + index + 1).join(sep));
}
