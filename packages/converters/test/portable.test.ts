import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { toMarkdown } from "../src/index.ts";
import cases from "./fixtures/cases.json" with { type: "json" };
import layouts from "./fixtures/layouts.json" with { type: "json" };
import { render } from "./page.ts";

/** With MkDocs's own extensions, and those that most sites add. */
const PYTHON_MARKDOWN = `
import json, sys, markdown
reader = markdown.Markdown(extensions=["tables", "fenced_code", "attr_list", "admonition", "def_list", "footnotes"])
json.dump([reader.reset().convert(text) for text in json.load(sys.stdin)], sys.stdout)
`;

const NAMED = { lt: "<", gt: ">", quot: '"', amp: "&", nbsp: " " };

/** The elements and the words. The two differ in where a list's items get paragraphs, which does not show. */
const shapeOf = (html) =>
  html
    .replace(/<\/?(?:p|thead|tbody)>| class="language-[^"]*"| \/(?=>)/g, " ")
    .replace(/<(?=\/?\w)/g, "⟨")
    .replace(/&(?:#(\d+)|(\w+));/g, (whole, code, name) =>
      code ? String.fromCodePoint(code) : (NAMED[name] ?? whole),
    )
    .replace(/href="[^"]*"/g, (address) => address.replace(/[^\0-~]+/g, encodeURI))
    .replace(/\s+/g, "");

function expectSameInBoth(context, docstrings) {
  need(context, currentTool("markdown_py"), "run npm test once");
  const pages = docstrings.map((text) => toMarkdown(text, { portable: true, headingLevel: 2 }));
  const options = { input: JSON.stringify(pages), encoding: "utf8", maxBuffer: 2 ** 26 };
  const theirs = JSON.parse(execFileSync(currentTool("python"), ["-c", PYTHON_MARKDOWN], options));
  for (const [index, page] of pages.entries()) {
    expect.soft(shapeOf(theirs[index]), page).toBe(shapeOf(render(page).html));
    expect.soft(theirs[index], page).not.toMatch(/<(?:script|img|div)|<[^>]* onclick=/);
  }
  return theirs;
}

test("lists nest, and HTML stays text", (context) => {
  const docstring =
    "Run <script>x()</script>.\n\nArgs:\n    mode: One of:\n\n        - fast\n\n          - very\n        - slow::\n\n            <div>\n";
  const [html] = expectSameInBoth(context, [docstring]);
  expect(html).toContain("&lt;script&gt;x()");
  expect(shapeOf(html)).toContain("⟨ul>⟨li>fast⟨ul>⟨li>very⟨/li>⟨/ul>⟨/li>⟨li>slow:⟨pre>");
});

test("Python-Markdown and CommonMark show the same for every case", (context) => {
  expectSameInBoth(
    context,
    [...cases, ...Object.values(layouts).flat()].map(({ docstring }) => docstring),
  );
});

test("and for any mix of markup", (context) => {
  const piece = fc.constantFrom(
    ...[
      "word",
      "a_b",
      "_",
      "*",
      "**",
      "*em*",
      "**bold**",
      "``<script>``",
      "`",
      "``a|b``",
      "|",
      "\\",
      "<script>",
      "</b>",
      "<!--",
    ],
    ...[
      "&amp;",
      "&",
      "~~",
      "[x](https://e.org/a_(b))",
      "![x](y)",
      "[^1]",
      "{: onclick=x }",
      "#",
      ">",
      ":",
      "=",
      "1.",
      "!!! note",
    ],
    ...[
      " ",
      " ",
      " ",
      " ",
      "\n",
      "\n\n",
      "\n\n- ",
      "\n\n  - ",
      "\n\n1. ",
      "\n\n3. ",
      "\n\n    ",
      "::\n\n    ",
      "\n\n>>> ",
      "\n\nArgs:\n    x: ",
    ],
    ...["\n\n.. note:: ", "\n\n| a | b |\n|---|---|\n| ", "\n\n```\n", "\n\n## ", "https://e.org/'x'"],
  );
  const docstring = fc.array(piece, { maxLength: 14, size: "max" }).map((pieces) => `A. ${pieces.join("")}`);
  expectSameInBoth(context, fc.sample(docstring, { seed: Number(process.env.SEED ?? 1), numRuns: 1500 }));
});
