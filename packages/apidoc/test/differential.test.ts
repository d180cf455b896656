import { join } from "node:path";
import { expect, test } from "vitest";
import { currentTool } from "../../../test/support/outside.ts";
import { buildReference } from "../src/index.ts";
import { installed, needSphinx, project, readable, run } from "./support.ts";

const PACKAGES = ["requests", "flask", "rich"];

const OPTION_SETS = {
  "documented members": "",
  "sphinx-apidoc's defaults, with napoleon's": `
autodoc_default_options = {"undoc-members": True, "show-inheritance": True}
napoleon_include_init_with_doc = napoleon_include_special_with_doc = True
`,
  "private and special members": `
autodoc_default_options = {
    "undoc-members": True,
    "private-members": True,
    "special-members": "__init__, __call__, __enter__, __len__, __rich_console__",
    "exclude-members": "_abc_impl, _is_protocol, _is_runtime_protocol, _asdict, _field_defaults, _fields, _make, _replace",
    "ignore-module-all": True,
}
`,
  "inherited members": `
autodoc_default_options = {"inherited-members": True, "member-order": "bysource"}
napoleon_include_private_with_doc = True
`,
};

/** The names on both sides, as a share of those on either. */
function compare(ours, theirs) {
  const extra = [...ours].filter((name) => !theirs.has(name));
  const missing = [...theirs].filter((name) => !ours.has(name));
  return { extra, missing, share: (theirs.size - missing.length) / (theirs.size + extra.length) };
}

test.for(Object.entries(OPTION_SETS))(
  "names the objects that Sphinx names: %s",
  { timeout: 900_000 },
  async ([title, settings], context) => {
    needSphinx(context);
    const conf = `extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]\n${settings}`;
    const { root, load } = project(
      { "docs/conf.py": conf, "docs/index.rst": "" },
      { VIRTUAL_ENV: join(currentTool(""), "..") },
    );
    const docs = join(root, "docs");
    const folders = PACKAGES.map(installed);
    const args = [join(import.meta.dirname, "sphinx-names.py"), docs, ...folders];
    const { stdout } = await run(currentTool("python"), args, { SPHINX_APIDOC_OPTIONS: "members" });
    const theirs = JSON.parse(stdout);

    const shared = { project: load(), format: "json", conf: join(docs, "conf.py") };
    const likeAutodoc = {
      publicNames: false,
      undocData: false,
      undocMembers: settings.includes("undoc-members"),
      includeSpecialWithDoc: settings.includes("include_special"),
    };
    const builds = {
      directives: await buildReference(docs, shared),
      packages: await buildReference(folders, { ...shared, ...likeAutodoc }),
    };
    for (const [route, reference] of Object.entries(builds)) {
      const ours = Object.keys(readable(reference).objects);
      for (const name of PACKAGES) {
        const own = (names) => new Set(names.filter((each) => each.split(".")[0] === name));
        const { share, ...differences } = compare(own(ours), own(theirs));
        const label = `${title}, ${name} from ${route}: ${(share * 100).toFixed(2)}% of ${own(theirs).size}`;
        if (process.env.PYLAIR_SHOW_DIFFERENCES) console.log(label, JSON.stringify(differences));
        expect.soft(own(theirs).size, label).toBeGreaterThan(100);
        expect.soft(share, `${label} ${JSON.stringify(differences)}`).toBeGreaterThanOrEqual(0.99);
      }
    }
  },
);
