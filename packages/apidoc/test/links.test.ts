import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { writeReference } from "../src/index.ts";
import { SAMPLE } from "./sample.ts";
import { build, needSphinx, project, sphinxObjects } from "./support.ts";

const linksIn = (html) =>
  [...html.slice(html.indexOf("<main")).matchAll(/<a (?:class="source" )?href="([^#"][^"]*)"/g)].map(
    ([, address]) => address,
  );

async function shopSite() {
  const out = scratchFolder();
  writeReference((await project(SAMPLE).build("shop", { format: "html" })).files, out);
  return out;
}

test("intersphinx resolves links through our inventory, to anchors that exist", async (context) => {
  needSphinx(context);
  const site = await shopSite();
  const roles = [
    ":mod:`shop.kinds`",
    ":class:`shop.Cart`",
    ":class:`shop._cart.Cart`",
    ":meth:`shop.Cart.add`",
    ":attr:`shop.Cart.total`",
  ];
  roles.push(
    ":attr:`shop.kinds.Kind.FOOD`",
    ":data:`shop.kinds.Price`",
    ":exc:`shop.errors.ShopError`",
    ":func:`shop.kinds.価格`",
    ":doc:`shop:index`",
  );
  const conf = `extensions = ["sphinx.ext.intersphinx"]\nintersphinx_mapping = {"shop": ("https://shop.example/", "${site}/objects.inv")}`;
  const { out } = await sphinxObjects(scratchFolder({ "conf.py": conf, "index.rst": roles.join("\n") }), {
    flags: ["-W", "-n"],
  });
  const links = [
    ...readFileSync(join(out, "index.html"), "utf8").matchAll(
      /href="https:\/\/shop\.example\/([^"#]*)#?([^"]*)"/g,
    ),
  ];
  expect(links).toHaveLength(roles.length);
  for (const [, page, anchor] of links)
    expect(readFileSync(join(site, page), "utf8")).toContain(anchor && `id="${anchor}"`);
});

test("the inventory also has the kinds that autodoc would give", async () => {
  const source = "def make(): ...\nclass Text:\n    mean = make()\n    size = 1\nStr = Text";
  const { files } = await project({ "m.py": source }).build("m.py", { format: "html" });
  const bytes = Buffer.from(files.find(({ path }) => path === "objects.inv").bytes);
  const rows = inflateSync(bytes.subarray(bytes.indexOf("zlib.\n") + 6)).toString();
  expect(rows.match(/^\S+(?= py:method)/gm)).toEqual(["m.Text.mean"]);
  expect(rows).toMatch("m.Str py:attribute");
});

describe("another project's inventory", () => {
  const USER =
    'from shop._cart import Cart\ndef f(c: Cart):\n    """See :meth:`shop.Cart.add` and :doc:`shop:index`."""\n';

  test("is read from the file that Sphinx writes", async (context) => {
    needSphinx(context);
    const { out } = await sphinxObjects(
      scratchFolder({ "conf.py": "", "index.rst": ".. _a b:\n\nT\n=\n\n.. class:: far.Thing" }),
    );
    const inventories = [["https://far.example/v1", join(out, "objects.inv")]];
    const { texts } = await build('import far\ndef f(x: far.Thing):\n    ":ref:`a b`"', {
      format: "markdown",
      inventories,
    });
    expect(texts["m.md"]).toContain("[`far.Thing`](https://far.example/v1/index.html#far.Thing)");
    expect(texts["m.md"]).toContain("[T](https://far.example/v1/index.html#a-b)");
  });

  test("is named by intersphinx_mapping, and nothing is fetched", async () => {
    const mapping = `{"shop": ("../shop", (None, "${await shopSite()}/objects.inv")), "far": ("https://far.example", None), "bad": ("https://bad.example", "conf.py")}`;
    const { build } = project({
      "m.py": USER,
      "docs/conf.py": `intersphinx_mapping = ${mapping}`,
      "docs/api/m.rst": ".. autofunction:: m.f",
    });
    const { texts, problems } = await build("docs", { format: "html" });
    expect(linksIn(texts["api/m.html"])).toEqual(
      ["shop.html#shop.Cart", "shop.html#shop.Cart.add", "index.html"].map((end) => `../../shop/${end}`),
    );
    expect(problems).toEqual([
      "docs/conf.py:1: cannot read the inventory of bad: it is not a Sphinx inventory of version 2",
      expect.stringContaining("nothing is fetched, so no link leads to far:"),
    ]);
  });

  test("is refused if it is damaged, or if its address could run code", async () => {
    const file = join(await shopSite(), "objects.inv");
    await expect(build("", { inventories: [["javascript:x//", file]] })).rejects.toThrow("is no web address");
    writeFileSync(file, readFileSync(file).subarray(0, 200));
    await expect(build("", { inventories: [["https://e.org", file]] })).rejects.toThrow(
      /objects\.inv: .* damaged/,
    );
  });
});

test("a role may name a package that is not installed, but a slip in our own names still warns", async () => {
  const names = [
    ":class:`far.Thing`",
    ":class:`PIL.Image`",
    ":mod:`far`",
    ":meth:`far.Thing.go`",
    ":meth:`A.gone`",
    ":meth:`Aa.go`",
    ":func:`m.gone`",
  ];
  const { problems } = await build(`class A:\n    """${names.join(" ")}"""`);
  expect(problems).toEqual(
    [":func:`m.gone`", ":meth:`A.gone`", ":meth:`Aa.go`"].map((name) => `m.py:2: cannot resolve ${name}`),
  );
});

test.each([
  ["T", undefined],
  ["Iterable", "typing.html#typing.Iterable"],
  ["asyncio.Task", "asyncio-task.html#asyncio.Task"],
  ["asyncio.locks.Lock.acquire", "asyncio-sync.html#asyncio.Lock.acquire"],
  ["asyncio.AbstractEventLoop.call_soon", "asyncio-eventloop.html#asyncio.loop.call_soon"],
  ["xml.etree.ElementTree.Element", "xml.etree.elementtree.html#xml.etree.ElementTree.Element"],
])("%s links to %s in Python's manual", async (name, page) => {
  const { texts } = await build(`def f(x):\n    """F.\n\n    Args:\n        x (${name}): It.\n    """`, {
    format: "html",
  });
  expect(linksIn(texts["m.html"])).toEqual(page ? [`https://docs.python.org/3/library/${page}`] : []);
});

test("the reST says once where a class is defined", async () => {
  const { build } = project({
    "p/__init__.py": "from ._a import A\nfrom ._a import A as B",
    "p/_a.py": "class A: ...",
    "p/old.py": "from ._a import A",
    "index.rst": ".. autoclass:: p.A\n.. autoclass:: p.old.A",
  });
  for (const path of ["index.rst", "p"]) {
    const { files } = await build(path, { format: "rst" });
    expect(files.flatMap(({ text }) => text.match(/:canonical:.*/g) ?? [])).toEqual([":canonical: p._a.A"]);
  }
});

test("source links lead to the project's host, but not for what is inherited from Python", async () => {
  const { build } = project({
    "pyproject.toml": '[project]\nname = "p"\nversion = "1.2"',
    "src/p/__init__.py": "import abc, json\nclass A(json.JSONDecoder): ...",
  });
  const options = { sourceUrl: "https://e.org/v{version}/{path}#L{line}", inheritedMembers: true };
  const { texts } = await build("src/p", { format: "markdown", ...options });
  expect(texts["p.md"]).toContain("raw_decode");
  expect(texts["p.md"].match(/\[Source\].*/g)).toEqual(["[Source](https://e.org/v1.2/src/p/__init__.py#L2)"]);
  await expect(build("src/p", { sourceUrl: "javascript:{path}" })).rejects.toThrow("must be a web address");
  await expect(project({ "q.py": "" }).build("q.py", options)).rejects.toThrow("give --project-version");
});

test("in reST, a reference that gets its full name reads as Sphinx would show it", async () => {
  const source = 'import abc as a\nclass A(a.ABC):\n    """See :meth:`A.run`."""\n    def run(self): ...\n';
  const page = (await project({ "m.py": source }).build("m.py", { format: "rst" })).texts["m.rst"];
  expect(page).toContain(":meth:`A.run() <m.A.run>`");
  expect(page).toContain(":py:class:`ABC <abc.ABC>`");
});
