import { existsSync } from "node:fs";
import { join } from "node:path";
import { grantTrust } from "@pylair/project";
import { describe, expect, test } from "vitest";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { apidocTrustRequests, writeReference } from "../src/index.ts";
import { needSphinx, project, sphinxObjects } from "./support.ts";

const PACKAGE = {
  "lib/p/__init__.py": '"""The package."""\n',
  "lib/p/m.py": `
    """The module."""
    LIMIT = 3  #: The limit.
    class A:
        """The class."""
        size = 1
        def __init__(self, x: int):
            """The constructor."""
        def one(self):
            """One."""
        def two(self):
            """Two."""
        def _three(self):
            """Three."""
        def bare(self): ...
    class Oops(Exception):
        """Oops."""
    def f(a: int):
        """The function.

        Side Effects:
            None at all.
        """
  `,
};

const CONF = `
import os, sys
sys.path.insert(0, os.path.join(os.path.dirname(__file__), os.pardir, "lib"))
extensions = ["sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
templates_path = ["_templates"]
`;

const sphinxProject = (index, conf = "", files = {}) =>
  project({ ...PACKAGE, "docs/conf.py": CONF + conf, "docs/index.rst": index, ...files });

describe("conf.py", () => {
  test("is read without being run, and the caller's options win", async () => {
    const conf = `
open("ran", "w")
ORDER = "bysource"
autodoc_member_order = ORDER
autoclass_content = "both"
autodoc_typehints = "none"
autodoc_default_options = dict(members=None)
autodoc_default_options["exclude-members"] = "one, Oops"
napoleon_include_private_with_doc = True
napoleon_custom_sections = ["Side Effects"]
autosummary_context = load()
autodoc_class_signature = "sideways"
`;
    const { root, build } = sphinxProject(".. automodule:: p.m\n", conf);
    const { names, objects, problems } = await build("docs/index.rst");
    expect(names).toEqual(["p.m.LIMIT", "p.m.A", "p.m.A.two", "p.m.A._three", "p.m.f"]);
    expect(objects["p.m.A"].docs).toHaveLength(2);
    expect(objects["p.m.f"].signatures[0].parameters[0].type).toBeUndefined();
    expect(objects["p.m.f"].docs[0].otherSections[0].title).toBe("Side Effects");
    expect(problems).toEqual([
      "docs/conf.py:15: autosummary_context is not a literal, so it is not read",
      'docs/conf.py:16: class-signature must be mixed or separated, not "sideways"',
    ]);
    expect(existsSync(join(root, "docs/ran"))).toBe(false);
    expect((await build("docs", { autoclassContent: "class" })).objects["p.m.A"].docs).toHaveLength(1);
  });

  test("also applies to a build of the package, unless it is turned off", async () => {
    const { build } = sphinxProject("", "napoleon_include_init_with_doc = True");
    expect((await build("lib/p")).names).toContain("p.m.A.__init__");
    expect((await build("lib/p", { conf: false })).names).not.toContain("p.m.A.__init__");
  });
});

describe("directives", () => {
  test.each([
    [".. autoclass:: p.m.A", "", "A"],
    [".. autoclass:: p.m.A\n   :members: two,\n      _three", "", "A A._three A.two"],
    [".. currentmodule:: p.m\n\n.. autoclass:: A\n\n   .. automethod:: two", "", "A A.two"],
    [".. autoclass:: p.m.A\n   :special-members: __init__", "", "A A.__init__"],
    [
      ".. autoclass:: p.m.A\n   :no-undoc-members:",
      '"members": True, "undoc-members": True',
      "A A.one A.two",
    ],
    [".. autoclass:: p.m.A\n   :members: +two", '"members": "one"', "A A.one A.two"],
    [".. automodule:: p.m\n   :members: Oops, LIMIT", "", "LIMIT Oops"],
    [".. autofunction:: p.m::f\n.. autodata:: p.m.LIMIT", "", "f LIMIT"],
    [".. autofunction:: p.m.f\n   :no-index:", "", ""],
    ["Write::\n\n   .. autoclass:: p.m.A\n\n..\n   .. autoclass:: p.m.A", "", ""],
  ])("%j with the defaults {%s}", async (index, defaults, expected) => {
    const { names, problems } = await sphinxProject(index, `autodoc_default_options = {${defaults}}`).build(
      "docs",
    );
    expect(names.map((name) => name.slice(4)).join(" ")).toBe(expected);
    expect(problems).toEqual([]);
  });

  test("leave the rest of the file as it is, and report what they cannot find", async () => {
    const index = `
      =====
      Guide
      =====

      Use :func:\`p.m.f\`,
      not :func:\`p.m.g\`.

      .. only:: html

         .. autofunction:: p.m.f(b, c=2)
            :colour: red

            More.

      .. autoclass:: p.m.Gone
    `;
    const { build } = sphinxProject(index);
    const { texts, problems } = await build("docs", { format: "rst" });
    expect(texts["index.rst"]).toMatch(
      /^=====\nGuide\n=====\n\nUse :func:`p.m.f`,\n[\s\S]*html\n\n {3}\.\. py:function:: f\(b, c=2\)\n/,
    );
    expect(texts["index.rst"]).toMatch(/\n {6}More\.\n$/);
    expect(problems).toEqual([
      "docs/index.rst:6: cannot resolve :func:`p.m.g`",
      "docs/index.rst:10: autofunction has no option colour",
      "docs/index.rst:15: autoclass: cannot find p.m.Gone",
    ]);
    expect((await build("docs", { format: "markdown" })).texts["index.md"]).toContain(
      "# Guide\n\nUse [`p.m.f`](#p.m.f)",
    );
  });

  test("in a docstring are expanded too, or become links where the members follow anyway", async () => {
    const docstring = '"""Tools.\n\n.. autosummary::\n   :toctree:\n\n   m.f\n\n.. automodule:: p\n"""';
    const { build } = sphinxProject(".. automodule:: p\n", "", { "lib/p/__init__.py": docstring });
    expect((await build("docs")).names).toEqual(["p.m.f"]);
    const page = (await build("lib/p", { format: "rst" })).texts["p.rst"];
    expect(page).toContain("- :py:obj:`m.f <p.m.f>`");
    expect(page).not.toContain(".. auto");
  });

  test("keep a stub in the source folder when overwriting is off", async () => {
    const files = { "docs/gen/p.m.f.rst": "Mine\n====\n" };
    const stub = async (conf) =>
      (
        await sphinxProject(".. autosummary::\n   :toctree: gen\n\n   p.m.f\n", conf, files).build("docs", {
          format: "rst",
        })
      ).texts["gen/p.m.f.rst"];
    expect(await stub("")).toContain("py:function");
    expect(await stub("autosummary_generate_overwrite = False")).toBe("Mine\n====\n");
  });
});

describe("templates", () => {
  const INDEX = "API\n===\n\n.. autosummary::\n   :toctree: gen\n   :recursive:\n\n   p\n";
  const TEMPLATES = {
    "docs/_templates/autosummary/module.rst": `
      {% extends "!autosummary/module.rst" %}
      {% block classes %}
      {% if classes or exceptions %}
         .. autosummary::
            :toctree:
            :template: own.rst
      {% for item in classes + exceptions %}
            {{ item }}
      {%- endfor %}
      {% endif %}
      {% endblock %}
    `,
    "docs/_templates/own.rst": `
      {{ objname | escape | underline("-") }}

      {{ motto }} {{ fullname.split(".")[-1] }} {{ "*" * 0 }}

      .. currentmodule:: {{ module }}

      .. auto{{ objtype }}:: {{ objname }}

      {% if methods %}
      .. autosummary::
         :toctree:
      {% for item in all_methods if not item.startswith("__") and item not in inherited_members %}
         ~{{ name }}.{{ item }}
      {%- endfor %}
      {% endif %}
    `,
  };
  const conf = 'autosummary_context = {"motto": "Hello"}\nautosummary_filename_map = {"p.m.A": "big-a"}';

  test("that came with the project wait for trust, which a change withdraws", async () => {
    const { root, env, load, build } = sphinxProject(INDEX, conf, TEMPLATES);
    const run = () => build("docs", { format: "rst" });
    expect(await run()).toMatchObject({ notices: [expect.stringContaining("pylair trust")] });
    expect(Object.keys((await run()).texts)).toEqual(["index.rst", "gen/p.rst", "gen/p.m.rst"]);

    grantTrust(root, apidocTrustRequests(load()), env);
    const { texts, notices } = await run();
    expect(notices).toEqual([]);
    expect(texts["gen/big-a.rst"]).toMatch(/^A\n-\n\nHello A\n/);

    writeFiles(root, { "docs/_templates/own.rst": "changed" });
    expect((await run()).notices).toHaveLength(1);
  });

  test("give the pages and objects that autosummary gives", async (context) => {
    needSphinx(context);
    const { root, build } = sphinxProject(INDEX, conf, TEMPLATES);
    const ours = await build("docs", { format: "rst", templates: join(root, "docs/_templates") });
    const expanded = scratchFolder({ "conf.py": "" });
    writeReference(ours.files, expanded);
    const theirs = await sphinxObjects(join(root, "docs"));
    expect((await sphinxObjects(expanded, { flags: ["-W"] })).objects).toEqual(theirs.objects);
    expect(theirs.objects.size).toBe(8);
    for (const { path } of ours.files) expect(existsSync(join(root, "docs", path)), path).toBe(true);
  });

  test("shape the pages of a package in any format", async () => {
    const template =
      "{{ name | underline }}\n\n{{ methods | join(' ') }} {{ attributes[0] }}\n\n.. autoclass:: {{ fullname }}\n";
    const { root, build } = project({ ...PACKAGE, "t/autosummary/class.rst": template });
    const { texts } = await build("lib/p", { format: "markdown", templates: join(root, "t") });
    expect(texts["p.m.A.md"]).toMatch(/^# A\n\n`__init__` bare one two size\n/);
    expect(texts["p.m.f.md"]).toContain("def f(a: int)");
  });

  test.each([
    ["{% if %}", /class\.rst: the template fails for p\.m\.A: .*Line 1/],
    ['{% include "../setup.cfg" %}', /no template \.\.\/setup\.cfg/],
  ])("the broken %j is named", async (template, message) => {
    const { root, build } = project({ ...PACKAGE, "t/class.rst": template });
    await expect(build("lib/p", { templates: join(root, "t") })).rejects.toThrow(message);
  });
});

test("a class that its module's docstring describes keeps the members that automodule asks for", async () => {
  const { names } = await project({
    "m.py":
      '"""M.\n\n.. autoclass:: A\n   :members: a\n"""\nclass A:\n    "A."\n    def a(self): "A."\n    def b(self): "B."\n',
    "docs/conf.py": "",
    "docs/index.rst": ".. automodule:: m\n   :members:\n",
  }).build("docs");
  expect(names).toEqual(["m.A", "m.A.a", "m.A.b"]);
});
