/**
 * `toMarkdown` beside docstring-to-markdown on the docstrings of installed packages, and how the time of
 * the converters grows on hostile text.
 *
 *   docstring.ts [--python PROGRAM] [PACKAGE…]      PROGRAM needs the packages and docstring-to-markdown.
 *
 * Run it bundled or on the built packages: tsx adds work to every closure in the sources that it loads.
 */
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { toGoogle, toMarkdown, toNumpy, toPlainText, toRst } from "@pylair/converters";

const ROUNDS = 5;
const HOSTILE_SIZE = 64_000;
const GROWTH = 8;

const PEER = `
import ast, importlib.util, json, pathlib, sys, time
try:
    from docstring_to_markdown import UnknownFormatError, convert
except ImportError:
    sys.exit(f"Run: {sys.executable} -m pip install docstring-to-markdown")
texts = set()
for name in sys.argv[1:]:
    for path in pathlib.Path(importlib.util.find_spec(name).origin).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(b"" if "tests" in path.parts else path.read_bytes())):
            if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef)):
                texts.add(ast.get_docstring(node))
texts = sorted(filter(None, texts))
def round():
    started = time.process_time()
    for text in texts:
        try:
            convert(text)
        except UnknownFormatError:
            pass
    return time.process_time() - started
json.dump({"texts": texts, "seconds": min(round() for _ in range(${ROUNDS}))}, sys.stdout)
`;

/** A start, and a piece that is repeated after it. */
const HOSTILE: readonly (readonly [string, string])[] = [
  ["", "*a `b [c C{d $e |f "],
  ["", "``a "],
  ["", "- "],
  ["", "a\n b\n"],
  ["", "Args:\n a\n"],
  ["", ":param a: b\n:type a: c\n"],
  ["", "Notes\n--\n"],
  ["", ".. note:: "],
  ["# ", " "],
  ["Args:\n    a (", "("],
  ["Parameters\n---\n", "a, "],
  ["Parameters\n---\na : ", "'a, "],
  ["Raises\n---\n", "a\n\n"],
  ["See Also\n---\na : b", " "],
  ["=== ===\n", "a\n"],
  [".. _a: http://a\n\n", "a_ "],
];

/** CPU seconds, the collector's and the compiler's threads included. */
function bestSeconds(work: () => void): number {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    work();
    const spent = process.cpuUsage(before);
    return (spent.user + spent.system) / 1e6;
  });
  return Math.min(...rounds);
}

function compareThroughput(python: string, packages: readonly string[]): void {
  const args = ["-I", "-W", "ignore", "-c", PEER, ...packages];
  const peer = spawnSync(python, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (peer.status !== 0) {
    console.error(peer.error?.message ?? peer.stderr.trim());
    process.exit(2);
  }
  const { texts, seconds }: { texts: string[]; seconds: number } = JSON.parse(peer.stdout);
  const megabytes = Buffer.byteLength(texts.join("")) / 1e6;
  const ours = bestSeconds(() => {
    for (const text of texts) toMarkdown(text);
  });
  console.log(`${texts.length} docstrings of ${packages.join(", ")}, ${megabytes.toFixed(1)} MB`);
  console.log(`docstring-to-markdown  ${(megabytes / seconds).toFixed(2)} MB per CPU second`);
  console.log(`pylair                 ${(megabytes / ours).toFixed(2)} MB per CPU second`);
  console.log(`ratio                  ${(seconds / ours).toFixed(1)}`);
}

function measureGrowth(): void {
  console.log(
    `\nTime for ${GROWTH} times the hostile text. Linear is ${GROWTH}, and quadratic ${GROWTH ** 2}.`,
  );
  for (const [start, piece] of HOSTILE) {
    const [small = 0, large = 0] = [HOSTILE_SIZE / GROWTH, HOSTILE_SIZE].map((size) => {
      const text = `${start}${piece.repeat(size / piece.length)}#`;
      return bestSeconds(() => {
        for (const convert of [toMarkdown, toPlainText, toRst, toGoogle, toNumpy]) convert(text);
      });
    });
    console.log(
      `${(large / small).toFixed(1).padStart(6)}  ${large.toFixed(2)} s  ${JSON.stringify(start + piece)}…`,
    );
  }
}

const { values, positionals } = parseArgs({
  options: { python: { type: "string", default: ".tools/python/bin/python" } },
  allowPositionals: true,
});
compareThroughput(values.python, positionals.length > 0 ? positionals : ["numpy", "pandas", "rich", "flask"]);
measureGrowth();
