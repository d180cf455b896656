import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { writeReference } from "../src/index.ts";
import { SAMPLE } from "./sample.ts";
import { project, run } from "./support.ts";

const CONFIG = "site_name: Shop\nvalidation:\n  anchors: warn\nmarkdown_extensions: [attr_list]\n";

test("MkDocs builds the Markdown with no dead link, and a docstring's HTML stays text", async (context) => {
  const mkdocs = need(context, currentTool("mkdocs"), "run npm test once");
  const nested =
    'def f(mode):\n    """Do it.\n\n    Args:\n        mode: One of:\n\n            - fast\n            - slow\n    """\n';
  const { files } = await project({ ...SAMPLE, "shop/more.py": nested }).build("shop", {
    format: "markdown",
  });
  const root = scratchFolder({ "mkdocs.yml": CONFIG });
  writeReference(files, join(root, "docs"));
  await run(mkdocs, ["build", "--strict", "--config-file", join(root, "mkdocs.yml")]);

  const page = (name) => readFileSync(join(root, "site", name, "index.html"), "utf8");
  expect(page("shop")).toContain("Pay for &lt;script&gt;window.hacked = 1&lt;/script&gt; a cart &amp; leave");
  expect(page("shop")).not.toMatch(/<script>window|<img src=x|href="javascript/);
  expect(page("shop.more").replace(/<\/?p>|\n/g, "")).toContain(
    "One of:<ul><li>fast</li><li>slow</li></ul></li></ul>",
  );
});
