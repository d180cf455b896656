import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { writeReference } from "../src/index.ts";
import { SAMPLE } from "./sample.ts";
import { needSphinx, project, sphinxObjects } from "./support.ts";

/** With `nitpicky`, every reference into the package must find its target too. */
const CONF = `
nitpicky = True
nitpick_ignore_regex = [("py:.*", r"(?!shop\\b|Cart|Item|Price|Kind|Shop).*")]
`;

test.for([{}, { stubs: "all", developer: true, typehints: "description", inheritedMembers: true }])(
  "Sphinx builds the reST with -W and no extension: %j",
  async (options, context) => {
    needSphinx(context);
    const { build } = project(SAMPLE);
    const source = scratchFolder({ "conf.py": CONF });
    const reference = await build("shop", { format: "rst", ...options });
    expect(reference.problems).toEqual([]);
    writeReference(reference.files, source);
    const { out, objects } = await sphinxObjects(source, { flags: ["-W"] });

    expect([...objects.keys()]).toEqual(expect.arrayContaining((await build("shop", options)).names));
    expect(Object.fromEntries(objects)).toMatchObject({
      "shop.Cart.total": "property",
      "shop.kinds.Price": "type",
      "shop.pay": "function",
    });
    const page = readFileSync(join(out, options.stubs ? "shop.Cart.html" : "shop.html"), "utf8");
    expect(page.replace(/<[^>]*>/g, "")).toContain("\\d*");
  },
);

test("a nitpicky Sphinx has no more to warn of than it had with autodoc", async (context) => {
  needSphinx(context);
  const conf = 'nitpicky = True\ndefault_role = "any"\nnitpick_ignore = [("py:class", "p.Known")]\n';
  const { build } = project({
    "p.py": `
      class Known: ...
      class Hidden: ...
      class A(Hidden):
          """Unlike \`p.Hidden\`."""
          known: Known
          hidden: Hidden
          def f(self, a: "A | list[Hidden]", b: Hidden, c: Known): ...
    `,
    "docs/conf.py": `${conf}autodoc_typehints = "description"`,
    "docs/index.rst": ".. autoclass:: p.A\n   :members:\n   :undoc-members:\n   :show-inheritance:",
  });
  const source = scratchFolder({ "conf.py": conf });
  writeReference((await build("docs", { format: "rst" })).files, source);
  const { out } = await sphinxObjects(source, { flags: ["-W"] });
  const page = readFileSync(join(out, "index.html"), "utf8");
  expect(page.replace(/<[^>]*>/g, "")).toContain("a (A | list[Hidden])");
});
