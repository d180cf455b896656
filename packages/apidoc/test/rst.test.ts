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
