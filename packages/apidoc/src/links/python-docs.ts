/** Addresses in Python's own manual. They are worked out from names, since a build uses no network. */
import { isStandardModule } from "@pylair/typeshed";

const LIBRARY = "https://docs.python.org/3/library";

const STANDARD_TYPES = /^(?:str|bytes|bytearray|memoryview|list|tuple|range|dict|set|frozenset)(?:\.|$)/;
const EXCEPTIONS = /(?:Error|Exception|Warning|Group|Exit|Interrupt|Iteration)(?:\.|$)/;
const CONSTANTS = /^(?:None|True|False|Ellipsis|NotImplemented)$/;

/** Submodules that have a page of their own. */
const SUBMODULE_PAGES =
  /^(?:collections\.abc|concurrent\.futures|os\.path|unittest\.mock|importlib\.(?:metadata|resources)|xml\.dom\.\w+|(?:urllib|http|html|logging|email|xmlrpc)\.[a-z]\w+(?=\.[A-Z])|urllib\.\w+)(?=\.|$)/;
/** Modules that are described over many pages, where only the manual's search can find a name. */
const SPREAD_OUT = /^(?:asyncio|email|xml|tkinter|wsgiref|importlib)\./;

function builtinUrl(name: string): string {
  if (CONSTANTS.test(name)) return `${LIBRARY}/constants.html#${name}`;
  if (STANDARD_TYPES.test(name)) return `${LIBRARY}/stdtypes.html#${name}`;
  return `${LIBRARY}/${EXCEPTIONS.test(name) ? "exceptions" : "functions"}.html#${name}`;
}

export function pythonDocsUrl(name: string): string | undefined {
  const [top = "", ...rest] = name.split(".");
  if (/(?:^|\.)_/.test(name) || top === "typing_extensions" || !isStandardModule(top)) return undefined;
  if (top === "builtins" && rest.length > 0) return builtinUrl(rest.join("."));
  const submodule = SUBMODULE_PAGES.exec(name)?.[0];
  if (!submodule && SPREAD_OUT.test(name)) return `https://docs.python.org/3/search.html?q=${name}`;
  const page = submodule ?? top;
  return `${LIBRARY}/${page}.html${name === page ? "" : `#${name}`}`;
}
