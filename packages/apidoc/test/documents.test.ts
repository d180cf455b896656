import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { writeReference } from "../src/index.ts";
import { needSphinx, project, sphinxObjects } from "./support.ts";

const PACKAGE = {
  "p/__init__.py": `
    __version__ = "2.5"
    class Text:
        def upper(self):
            """Shout."""
    class A:
        """New in |version|.

        .. attribute:: size

           How big.
        """
        text = Accessor("text", Text)
    def f(x: int, y: str = "") -> int:
        """The function.

        :param x: The first.
        """
  `,
};
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>';

const docs = (files, conf = "") =>
  project({
    ...PACKAGE,
    "docs/conf.py": conf,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`docs/${name}`, text])),
  });

const mainOf = (html) => /<main.*?>\n(.*)<\/main>/s.exec(html)[1].replaceAll("<wbr>", "").trim();
const wordsOf = (html) =>
  html
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ")
    .trim();

async function render(files, conf = "", options = {}) {
  const reference = await docs(files, conf).build("docs", { format: "html", ...options });
  return { ...reference, main: mainOf(reference.texts["index.html"]) };
}

describe("a page shows", () => {
  test.each([
    [
      "no metadata or comments",
      ":orphan:\n\n.. meta::\n   :description: X\n\n.. a comment\n\nText.",
      "Text.",
    ],
    [
      "substitutions",
      "|name| v\\ |version|, |Nick|.\n\n.. |nick| replace:: *P*\n.. |unused| replace:: X",
      "Pea v1.0, P .",
    ],
    ["what is for HTML", ".. only:: latex\n\n   Print.\n\n.. only:: not latex\n\n   Screen.", "Screen."],
    [
      "no hidden tests",
      ".. testsetup::\n\n   import p\n\n.. testcode::\n   :hide:\n\n   x\n\nText.",
      "Text.",
    ],
    [
      "an example as it is",
      "Write::\n\n   .. meta::\n   .. image:: a.png",
      "Write: .. meta:: .. image:: a.png",
    ],
    [
      "a part of another file",
      ".. include:: more.txt\n   :start-after: BEGIN\n   :end-before: END",
      "Middle.",
    ],
    [
      "an object's code",
      ".. literalinclude:: ../p/__init__.py\n   :pyobject: Text.upper\n   :lines: 1",
      "def upper (self):",
    ],
  ])("%s", async (_, index, words) => {
    const conf = 'version = "1.0"\nrst_epilog = ".. |name| replace:: Pea"';
    const { main, problems } = await render(
      { "index.rst": index, "more.txt": "A.\nBEGIN\nMiddle.\nEND\nZ." },
      conf,
    );
    expect(wordsOf(main)).toBe(words);
    expect(problems).toEqual([]);
  });

  test("the package's version where conf.py computes it, in docstrings too", async () => {
    const { main } = await render(
      { "index.rst": "|release|\n\n.. autoclass:: p.A" },
      "version = release = p.__version__",
    );
    expect(wordsOf(main)).toMatch(/^2\.5 .*New in 2\.5\./);
  });

  test.each(["html", "markdown"])("images, which are copied: %s", async (format) => {
    const { build } = docs({
      "a/page.rst":
        "|logo|\n\n- .. image:: /b/my pic.*\n     :alt: Two\n     :width: 40px\n\n.. |logo| image:: my pic.svg",
      "a/my pic.svg": SVG,
      "b/my pic.svg": `${SVG} `,
    });
    const { files, texts } = await build("docs", { format });
    const out = scratchFolder();
    writeReference(files, out);
    const page = texts[format === "html" ? "a/page.html" : "a/page.md"];
    const sources = [...page.matchAll(/(?:<img src="|!\[\w+\]\()([^")]+)/g)].map(([, path]) =>
      join(out, "a", path),
    );
    if (format === "html") expect(page).toContain('alt="Two" width="40"');
    expect(sources.map((path) => readFileSync(path, "utf8"))).toEqual([SVG, `${SVG} `]);
  });

  test("links to pages, labels and extlinks, by their titles", async () => {
    const files = {
      "index.rst": ":doc:`a/b` :ref:`Deep` :ref:`here <deep>` :bug:`7`",
      "a/b.rst": "Bee\n===\n\n.. _deep:\n\nDown\n----",
    };
    const { main, texts } = await render(files, 'extlinks = {"bug": ("https://e.org/%s", "Bug %s")}');
    expect(
      [...main.matchAll(/href="(.*?)">(.*?)<\/a>/g)].map(
        ([, address, text]) => `${wordsOf(text)} ${address}`,
      ),
    ).toEqual([
      "Bee a/b.html",
      "Down a/b.html#label-deep",
      "here a/b.html#label-deep",
      "Bug 7 https://e.org/7",
    ]);
    expect(texts["a/b.html"]).toContain('id="label-deep"');
  });
});

test("the navigation has the order, captions and titles of the toctrees", async () => {
  const index =
    ".. toctree::\n   :caption: Guide\n\n   zebra\n   First <apple>\n   Code <https://e.org>\n\n.. toctree::\n   :glob:\n\n   *";
  const files = {
    "index.rst": index,
    "apple.rst": "A\n=",
    "zebra.md": "# Z",
    "mango.rst": "M\n=",
    "old.rst": "",
    "README.md": "",
  };
  const { texts } = await render(files, 'exclude_patterns = ["old.*"]');
  expect(wordsOf(/<nav class="pages".*?<\/nav>/s.exec(texts["apple.html"])[0])).toBe("Guide Z First Code M");
});

test("what is left out is named once, with the way that works, and no file outside the project is read", async () => {
  const outside = scratchFolder({ "secret.txt": "Secret." });
  const index = `
    .. raw:: html

       <script>x()</script>

    .. raw:: html

       <hr>

    .. card:: Title
       :link: x

       Kept.

    .. include:: link.txt
    .. include:: index.rst
    .. image:: gone.png
  `;
  const { root, build } = docs({ "index.rst": index });
  symlinkSync(join(outside, "secret.txt"), join(root, "docs/link.txt"));
  const { texts, problems } = await build("docs", { format: "html" });
  expect(wordsOf(mainOf(texts["index.html"]))).toBe("Title Kept. gone");
  expect(problems).toEqual([
    "docs/index.rst:1: the directive raw is left out: to keep it, write --format rst and build that with Sphinx",
    expect.stringContaining(":9: the layout of the directive card is left out"),
    "docs/index.rst:14: cannot include link.txt: it lies outside the project",
    "docs/index.rst:15: cannot include index.rst: it includes itself",
    "docs/index.rst:16: cannot show gone.png: no such file",
  ]);
  expect((await build("docs", { format: "rst" })).problems).toEqual([]);
});

describe("a Markdown page", () => {
  const PAGE = [
    "---\ntitle: X\n---\n(top)=\n# Guide **{sub-ref}`version`**",
    "<!-- hidden -->\nSee {func}`p.f`, [the *rest*](other.md) and ![pic](a.svg).",
    "```python\n# no heading\n.. autofunction:: p.gone\n```",
    ":::{note}\nMind {func}`p.lost`.\n:::",
    "```{eval-rst}\n.. autofunction:: p.f\n```",
  ].join("\n\n");
  const files = { "index.md": PAGE, "other.rst": "Other\n=====", "a.svg": SVG };

  test("is rendered, with its directives", async () => {
    const { main, problems } = await render(files);
    expect(wordsOf(main)).toMatch(
      /^Guide 2\.5 See p\.f , the rest and \. # no heading \.\. autofunction:: p\.gone Note Mind p\.lost \. def f/,
    );
    expect(main).toMatch(/href="#p\.f".*href="other\.html".*<img src="static\/images\/a\.svg" alt="pic">/);
    expect(problems).toEqual(["docs/index.md:16: cannot resolve :func:`p.lost`"]);
  });

  test("stays Markdown for Sphinx, with its auto directives expanded", async () => {
    const { texts } = await docs(files).build("docs", { format: "rst" });
    const [before, after] = texts["index.md"].split(/`+\{eval-rst\}/);
    expect(before).toBe(PAGE.split("```{eval-rst}")[0]);
    expect(after).toMatch(/^\s+\.\. py:function:: f\(x: int.*\n`{7}\n$/s);
  });
});

test("objects that are described by hand, in a docstring or in an included file are Sphinx's", async (context) => {
  needSphinx(context);
  const index = `
    .. module:: p

    .. class:: Made(size)
        :final:

        .. method:: go(a)
                    go(a, b)

            See :meth:\`go\`.

    .. data:: LIMIT

    .. include:: api.txt
  `;
  const conf =
    'import sys; sys.path.insert(0, "..")\nimport builtins; builtins.Accessor = lambda *a: None\nextensions = ["sphinx.ext.autodoc"]';
  const { root, build } = docs({ "index.rst": index, "api.txt": ".. autoclass:: A" }, conf);
  const { objects: theirs } = await sphinxObjects(join(root, "docs"), { env: { PYTHONPATH: root } });
  expect(theirs.size).toBe(6);
  expect(Object.keys((await build("docs")).objects).sort()).toEqual([...theirs.keys()].sort());
  const expanded = scratchFolder({ "conf.py": 'version = "1"' });
  writeReference((await build("docs", { format: "rst" })).files, expanded);
  expect((await sphinxObjects(expanded, { flags: ["-W"] })).objects).toEqual(theirs);
});

test("autosummary keeps its caption and class, and finds an accessor's methods", async () => {
  const index =
    ".. autosummary::\n   :toctree:\n   :caption: Tools\n   :class: wide\n   :template: own.rst\n\n   p.A.text.upper";
  const own = ".. autoaccessormethod:: {{ (fullname.split('.')[:1] + [objname[0:]]) | join('.') }}";
  const { root, build } = docs({ "index.rst": index, "_t/own.rst": own });
  const { texts } = await build("docs", { format: "rst", templates: join(root, "docs/_t") });
  expect(texts["index.rst"]).toMatch(/list-table::.*:class: wide.*toctree::.*:caption: Tools/s);
  expect(texts["p.A.text.upper.rst"]).toMatch(/py:method:: A\.text\.upper\(\).*Shout/s);
});

describe("conf.py", () => {
  test("that names sphinx_autodoc_typehints selects its options", async () => {
    const typed = async (more) => {
      const conf = `extensions = []\nextensions += ["sphinx_autodoc_typehints"]\n${more}`;
      const { texts, problems } = await docs({ "index.rst": ".. autofunction:: p.f" }, conf).build("docs", {
        format: "rst",
      });
      expect(problems).toEqual([]);
      return texts["index.rst"].match(/f\(.*|:r?type.*/g);
    };
    expect(await typed("")).toEqual(['f(x, y="")', ":type x: int", ":rtype: int"]);
    expect(await typed("always_document_param_types = True")).toContain(":type y: str");
  });

  test("gets one warning for each callback and extension that would change the result", async () => {
    const conf = `
      import sys
      sys.path.append("_ext")
      extensions = ["numpydoc", "sphinx_copybutton", "mine", "sphinx.ext.linkcode"]
      def setup(app):
          app.connect("autodoc-skip-member", one)
          app.connect("autodoc-skip-member", two)
          app.connect("html-page-context", three)
    `;
    const { build } = docs(
      { "index.rst": "", "_ext/mine.py": 'app.connect("autodoc-process-docstring", f)' },
      conf,
    );
    expect((await build("docs", { format: "rst" })).problems).toEqual([
      "docs/conf.py:3: the extension mine is not run: put its text into the docstrings, or into a template",
      expect.stringContaining(":3: the extension numpydoc is not run"),
      expect.stringMatching(/:5: the callback autodoc-skip-member is not run: .*apidoc\.rules/),
    ]);
    expect((await build("docs", { format: "html" })).problems[2]).toContain(
      "linkcode is not run: give --source-url",
    );
  });
});
