/**
 * Makes the data behind the order of completions, from installed packages on which `run.ts` does not measure.
 *
 *   fit-order.ts count              writes order/counts.ts: the names that real code uses
 *   fit-order.ts dump FILE [SITES]  writes the signals of every name at seeded dots, which takes minutes
 *   fit-order.ts fit FILE           writes order/weights.ts from those, and tells what each signal is worth
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { countsModule } from "./order/counts.ts";
import { type Example, examplesIn } from "./order/examples.ts";
import { fitWeights, report, weightsModule } from "./order/fit.ts";
import { repository, run } from "./servers/setup.ts";

/** Typed and untyped, old and new, libraries and tools. Debian packages them all. */
const PACKAGES =
  `_pytest astroid black click fontTools fs isort jinja2 joblib markdown_it matplotlib oauthlib pandas PIL
  pydantic pylint setuptools sklearn sqlalchemy tomlkit twisted urllib3 werkzeug yapf`.split(/\s+/);
/** Few packages ship their tests, so these are counted too. */
const WITH_TESTS = ["yapftests", "zope.interface", "logilab.common"];
const SITES_EACH = 250;

function write(name: string, text: string): void {
  const path = join(repository, "packages/ide/src/completion/order", name);
  writeFileSync(path, text);
  run(join(repository, "node_modules/.bin/biome"), "format", "--write", path);
}

const [step, path, sites = SITES_EACH] = process.argv.slice(2);
if (step === "count") write("counts.ts", countsModule([...PACKAGES, ...WITH_TESTS]));
else if (step === "dump" && path) {
  const lines = PACKAGES.flatMap((name) =>
    examplesIn(name, Number(sites)).map((example) => JSON.stringify(example)),
  );
  writeFileSync(path, lines.join("\n"));
} else if (step === "fit" && path) {
  const examples = readFileSync(path, "utf8")
    .split("\n")
    .map((line): Example => JSON.parse(line));
  console.log(report(examples));
  write("weights.ts", weightsModule(fitWeights(examples), examples.length));
} else throw new Error("Usage: fit-order.ts count | dump FILE [SITES] | fit FILE");
