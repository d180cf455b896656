/** The project's files that are not Python modules, and may use a name all the same. They are searched as text. */
import { basename } from "node:path";
import { lineStart, offsetsOfWord } from "@pylair/inference";
import type { Location } from "../data.ts";
import type { Work } from "../references/sweep.ts";
import type { Inquiry } from "./verdicts.ts";

const CODE = /\.(pyx|pxd|pyw|ipynb|wsgi|tac|py\.\w+)$/;
const COMPILED = /\.(c|cc|cpp|h|rs)$/;
const TEMPLATE = /\.(html?|xml|txt|jinja2?|j2|mako|tmpl|tpl|pt|svg|tex|sql)$/;
const CONFIGURATION = /\.(toml|cfg|ini|conf|ya?ml|json|env|sh|service|mk)$|^[^.]*[a-z][^.]*$/;
const DOCUMENT = /\.(md|rst|txt)$/;
/** How much of what stands before the name on its line is looked at. */
const LEAD_LENGTH = 300;

export function* judgeOtherFiles(inquiry: Inquiry, listing: Iterable<readonly string[]>): Work<void> {
  const { sweep, search, verdicts } = inquiry;
  const { name } = search;
  const patterns = patternsOf(inquiry);
  const examples: Location[] = [];
  let runsExamples = ["testfile", "DocFileSuite"].some(
    (word) => sweep.analysis.pathsMentioning(word).length > 0,
  );
  for (const paths of listing) {
    for (const path of paths) {
      const fileName = basename(path);
      if (![CODE, COMPILED, TEMPLATE, CONFIGURATION, DOCUMENT].some((kind) => kind.test(fileName))) continue;
      const text = sweep.analysis.readText(path) ?? "";
      runsExamples ||= CONFIGURATION.test(fileName) && text.includes("--doctest-glob");
      const offsets = text.includes("\0") ? [] : offsetsOfWord(text, name);
      const isCode = CODE.test(fileName) || /^#!.*python/.test(text);
      if (offsets.length === 0 || (isCode && !patterns.mentionsHolder.test(text))) continue;
      for (const start of fileName.endsWith(".ipynb")
        ? offsets.filter((at) => isInCodeCell(text, at))
        : offsets) {
        const place = { path, start, end: start + name.length };
        const lead = text.slice(Math.max(lineStart(text, start), start - LEAD_LENGTH), start);
        const around = `${lead}\0${text.slice(place.end, place.end + 3)}`;
        const isInTag = /(\{\{|\{%|\$\{|<%|^\s*%)(?!.*(\}\}|%\}|%>))/.test(lead);
        if (isCode && patterns.inCode.test(around))
          verdicts.doubt(place, "This Python code is no module, so it is not analysed.");
        else if (DOCUMENT.test(fileName) && /^\s*(>>>|\.\.\.) /.test(lead) && patterns.inCode.test(around))
          examples.push(place);
        else if (COMPILED.test(fileName) && around.includes('"\0"'))
          verdicts.warn(place, "Compiled code may look it up by this.");
        else if (TEMPLATE.test(fileName) && isInTag && patterns.inTemplate.test(around))
          verdicts.doubt(place, "A template may use it.");
        else if (CONFIGURATION.test(fileName) && patterns.inFull.test(around))
          verdicts.doubt(place, "This names it in full, and may be imported.");
      }
    }
    yield { done: 0, total: 0 };
  }
  for (const place of runsExamples ? examples : [])
    verdicts.doubt(place, "The project runs this example as a test.");
}

/** A notebook's prose and outputs run nothing. Jupyter writes a cell's type first and its source last. */
function isInCodeCell(notebook: string, offset: number): boolean {
  const last = (key: string): number => notebook.lastIndexOf(`\n   "${key}": `, offset);
  const type = notebook.slice(last("cell_type"), offset);
  return !/^\s*"cell_type": "(markdown|raw)"/.test(type) && last("outputs") <= last("source");
}

/** In the patterns that are tried around the name, `\0` stands for it. */
function patternsOf({
  search: { family },
}: Inquiry): Record<"mentionsHolder" | "inCode" | "inTemplate" | "inFull", RegExp> {
  const either = (parts: readonly (string | false)[]): RegExp =>
    new RegExp(parts.filter(Boolean).join("|") || "(?!)");
  const last = (dotted: string): string => dotted.replace(/.*\./, "").replace(/\W/g, ".");
  const [members, globals, modules, parameters] = (["member", "global", "module", "parameter"] as const).map(
    (kind) => family.all(kind).map(({ holder }) => holder),
  );
  const has = (holders: readonly string[] | undefined): holders is readonly string[] =>
    Boolean(holders?.length);
  const parents = (modules ?? []).map((module) => module.replace(/\.?\w+$/, ""));
  return {
    mentionsHolder:
      has(members) || has(modules)
        ? /^/
        : either([
            ...(globals ?? []).map(last),
            ...(parameters ?? []).map((holder) => last(holder.replace(/\.__\w+__$/, ""))),
          ]),
    inCode: either([
      has(globals) && "(?<![\"'$])\\0",
      has(modules) && "\\0",
      has(members) && "(\\.|def )\\0",
      (has(members) || has(parameters)) && "[(,]\\s*\\0=",
    ]),
    inTemplate: either([
      has(members) && "\\.\\0",
      has(globals) && "(\\|\\s*|\\{%-?\\s*|[\"'][\\w.:]*)\\0|[^.]\\0\\(",
      has(parameters) && "\\0=",
    ]),
    inFull: either([
      ...[...(globals ?? []), ...(members ?? []), ...parents]
        .filter(Boolean)
        .map((holder) => `\\b${last(holder)}[.:]\\0`),
      ...[...(globals ?? []), ...parents]
        .filter(Boolean)
        .map((holder) => `\\b${last(holder)} import [\\w, ]*\\0`),
      parents.includes("") && "(^|[\\s\"'=])\\0[.:][A-Za-z_]|(-m|from|import) \\0",
    ]),
  };
}
