/** Addresses in Python's own manual. They are worked out from names, since a build uses no network. */
import { isStandardModule } from "@pylair/typeshed";

const LIBRARY = "https://docs.python.org/3/library";

const STANDARD_TYPES = /^(?:str|bytes|bytearray|memoryview|list|tuple|range|dict|set|frozenset)(?:\.|$)/;
const EXCEPTIONS = /(?:Error|Exception|Warning|Group|Exit|Interrupt|Iteration)(?:\.|$)/;
const CONSTANTS = /^(?:None|True|False|Ellipsis|NotImplemented)$/;

/** Submodules that have a page of their own. */
const SUBMODULE_PAGES =
  /^(?:collections\.abc|concurrent\.futures|os\.path|unittest\.mock|importlib\.(?:metadata|resources)|xml\.(?:dom(?:\.[a-z]+dom)?|sax(?:\.handler)?|etree\.ElementTree)|tkinter\.(?:ttk|font|messagebox)|(?:urllib|http|html|logging|email|xmlrpc)\.[a-z]\w+(?=\.[A-Z])|(?:urllib\.\w+|email\.utils))(?=\.|$)/;
/** What is left of these packages is spread over pages that no rule gives. No link is better than a wrong one. */
const SPREAD_OUT = /^(?:email|xml)\./;

/** asyncio's names are described by topic. */
const ASYNCIO_PAGES: readonly (readonly [page: string, names: RegExp])[] = [
  ["policy", /Policy$|Watcher$|_policy$|_watcher$/],
  ["eventloop", /EventLoop$|_loop$|^(?:loop|Server|(?:Timer)?Handle)$/],
  ["sync", /^(?:Lock|Event|Condition|(?:Bounded)?Semaphore|Barrier|BrokenBarrierError)$/],
  ["protocol", /Protocol$|Transport$/],
  ["exceptions", /Error$/],
  ["future", /^Future$|future$/],
  ["queue", /Queue/],
  ["runner", /^(?:run|Runner)$/],
  ["stream", /^Stream(?:Reader|Writer)$|_connection$|_server$/],
  ["subprocess", /subprocess/],
  [
    "task",
    /^Task|task|^[Tt]imeout|^(?:gather|sleep|shield|wait|wait_for|as_completed|to_thread|run_coroutine_threadsafe)$/,
  ],
];

function asyncioUrl(parts: readonly string[]): string | undefined {
  // The manual has `asyncio.Lock` for `asyncio.locks.Lock`, and `loop` for the methods of a loop.
  const isInSubmodule = parts.length > 1 && /^(?!subprocess$|loop$)[a-z]/.test(parts[0] ?? "");
  const [first = "", ...rest] = parts.slice(Number(isInSubmodule));
  const holder = rest.length > 0 && first.endsWith("EventLoop") ? "loop" : first;
  const [page] = ASYNCIO_PAGES.find(([, names]) => names.test(holder)) ?? [];
  return page && `${LIBRARY}/asyncio-${page}.html#${["asyncio", holder, ...rest].join(".")}`;
}

function builtinUrl(name: string): string {
  if (CONSTANTS.test(name)) return `${LIBRARY}/constants.html#${name}`;
  if (STANDARD_TYPES.test(name)) return `${LIBRARY}/stdtypes.html#${name}`;
  return `${LIBRARY}/${EXCEPTIONS.test(name) ? "exceptions" : "functions"}.html#${name}`;
}

export function pythonDocsUrl(name: string): string | undefined {
  const [top = "", ...rest] = name.split(".");
  if (/(?:^|\.)_/.test(name) || top === "typing_extensions" || !isStandardModule(top)) return undefined;
  if (top === "builtins" && rest.length > 0) return builtinUrl(rest.join("."));
  if (top === "asyncio" && rest.length > 0) return asyncioUrl(rest);
  const submodule = SUBMODULE_PAGES.exec(name)?.[0];
  if (!submodule && SPREAD_OUT.test(name)) return undefined;
  const page = submodule ?? top;
  return `${LIBRARY}/${page.toLowerCase()}.html${name === page ? "" : `#${name}`}`;
}
