/** `preprocessTypes`: names in a type become cross-references, and values become literals. */
import { lookUp, type RstOptions } from "./rst-options.ts";

const SEPARATOR =
  /(,\s(?:or|and)\s|\s(?:or|of|to|and)\s|[:,]\s|[{}]|"(?:\\"|[^"]){0,500}"|'(?:\\'|[^']){0,500}')/;
const NUMBER =
  /^[-+]?(?:(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[-+]?\d+)?|inf(?:inity)?|nan)?(?<![-+]|^)j?$|^j$/i;
const REFERENCE = /^(?::[\w.+:-]+:)?`.+`/;

function tokensOf(spec: string): string[] {
  const tokens = spec.split(SEPARATOR).flatMap((token) => {
    return /^default\W/.test(token) ? ["default", " ", token.slice(8)] : [token];
  });
  return tokens.filter(Boolean);
}

/** Makes one token of each set of values, such as `{'a', 'b'}`. */
function withWholeSets(tokens: readonly string[]): string[] {
  const joined: string[] = [];
  let depth = 0;
  tokens.forEach((token, index) => {
    // A set that is never closed ends before "optional" or "default".
    if (isKeyword(token) || (token === ", " && isKeyword(tokens[index + 1]))) depth = 0;
    if (depth === 0) joined.push(token);
    else if (token.trim()) joined[joined.length - 1] += token;
    if (token === "{") depth++;
    if (token === "}" && depth > 0) depth--;
  });
  return joined;
}

function isKeyword(token: string | undefined): boolean {
  return token === "optional" || token === "default";
}

function markUp(token: string, aliases: RstOptions["typeAliases"]): string {
  if (token[0] === " " || token.endsWith(" ")) return token;
  if (/^[{"']|[}"']$/.test(token) || NUMBER.test(token.replace(/^\((.*)\)$/, "$1")))
    return `\`\`${token}\`\``;
  if (isKeyword(token)) return `*${token}*`;
  if (REFERENCE.test(token)) return token;
  const name = lookUp(aliases, token) ?? token;
  if (REFERENCE.test(name)) return name;
  if (name === "...") return ":py:obj:`... <Ellipsis>`";
  return `:py:${/^(?:None|True|False|Ellipsis)$/.test(name) ? "obj" : "class"}:\`${name}\``;
}

export function preprocessType(spec: string, options: RstOptions): string {
  if (!options.preprocessTypes) return spec;
  return withWholeSets(tokensOf(spec))
    .map((token) => markUp(token, options.typeAliases))
    .join("");
}
