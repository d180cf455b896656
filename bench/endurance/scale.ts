import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { type ProcessClient, uriOf } from "../../test/support/lsp-client.ts";
import { complete, memoryOf, newWorkspace, pylair, type Server, start, timed } from "../servers/setup.ts";

const GROWTH = 10;
/** Allows for noise, and for caches that the larger input outgrows. */
const SLACK = 1.3;
const HEAP_CAP_MIB = 256;
const REFUSAL_MS = 3000;

const repeat = (count: number, part: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => part(n)).join("");

/** Ten lines. */
const unit = (n: number): string =>
  `class C${n}:\n    """Number ${n}."""\n    def get(self, key=${n}):\n        self.last = str(key)\n        if key:\n            return self.last.upper()\n        return shared(key)\n\nv${n} = C${n}().get()\n\n`;

const SETTINGS = { ".pylair.toml": "[lint]\nenable = false\n" };

interface Scene {
  readonly size: number;
  readonly files: (size: number) => Record<string, string>;
  /** Whether the answers were right. */
  readonly work: (client: ProcessClient, path: string, size: number) => Promise<boolean>;
}

const scenes: Readonly<Record<string, Scene>> = {
  "lines in a file": {
    size: 5000,
    files: () => ({}),
    async work(client, path, size) {
      const text = `def shared(key): ...\n${repeat(size / 10, unit)}v1.`;
      const textDocument = { uri: uriOf(path) };
      client.show(path, text);
      const names = await complete(client, path, text.length);
      for (const method of ["documentSymbol", "semanticTokens/full", "foldingRange"])
        await client.request(`textDocument/${method}`, { textDocument });
      const uses = await client.ask<unknown[]>("references", path, 5, {
        context: { includeDeclaration: false },
      });
      return names.includes("upper") && uses.length === size / 10;
    },
  },
  "files in a workspace": {
    size: 2000,
    files: (size) =>
      Object.fromEntries(
        Array.from({ length: size }, (_, n) => [
          `p${n % (size / 20)}/m${n}.py`,
          `from main import shared\n${unit(n)}`,
        ]),
      ),
    async work(client, path, size) {
      client.show(path, "def shared(key):\n    key.");
      await complete(client, path, 25);
      const symbols = await client.request<unknown[]>("workspace/symbol", { query: `C${size - 1}` });
      const uses = await client.ask<unknown[]>("references", path, 5, {
        context: { includeDeclaration: false },
      });
      return symbols.length > 0 && uses.length === 2 * size;
    },
  },
  "characters in a docstring": {
    size: 100_000,
    files: () => ({}),
    async work(client, path, size) {
      const text = `def f():\n    """Summary.\n\n    Args:\n${repeat(size / 50, (n) => `        p${n} (int): The \`\`one\`\` with *a* long text.\n`)}    """\nf`;
      client.show(path, text);
      return JSON.stringify(await client.ask("hover", path, text.length)).includes("Summary");
    },
  },
};

async function measure(
  server: Server,
  { files, work }: Scene,
  size: number,
): Promise<{ ms: number; mib: number; value: boolean }> {
  const workspace = newWorkspace("scale", { ...SETTINGS, ...files(size) });
  const client = await start(server, workspace);
  const { ms, value } = await timed(() => work(client, join(workspace.root, "main.py"), size));
  const mib = memoryOf(client);
  await client.kill();
  return { ms, mib, value };
}

export async function checkScale(): Promise<boolean> {
  let passed = true;
  for (const [name, scene] of Object.entries(scenes)) {
    const usual = await measure(pylair(), scene, scene.size);
    const large = await measure(pylair(), scene, scene.size * GROWTH);
    const [time, memory] = [large.ms / usual.ms, large.mib / usual.mib];
    console.log(
      `${scene.size * GROWTH} ${name}: ${large.ms.toFixed(0)} ms and ${large.mib.toFixed(0)} MiB, ${time.toFixed(1)} and ${memory.toFixed(1)} times a tenth of it${usual.value && large.value ? "" : ", with a wrong answer"}`,
    );
    passed &&= usual.value && large.value && Math.max(time, memory) <= GROWTH * SLACK;
  }
  return passed;
}

const TOO_MUCH: Readonly<Record<string, string>> = {
  "a 20 MB file": "x = 1\n".repeat(3_500_000),
  "100,000 open brackets": `x = ${"(".repeat(100_000)}`,
  "a sum of 100,000 terms": `x = 1${" + 1".repeat(100_000)}`,
  "1,000 nested blocks": repeat(1000, (n) => `${" ".repeat(n)}if x:\n`),
};

/** Input past a limit gets one diagnostic, soon and in a small heap, and the server goes on. */
export async function checkLimits(): Promise<boolean> {
  const {
    command: [node, ...args],
    ...rest
  } = pylair();
  const workspace = newWorkspace("limits", SETTINGS);
  const client = await start(
    { ...rest, command: [node, `--max-old-space-size=${HEAP_CAP_MIB}`, ...args] },
    workspace,
  );
  let passed = true;
  for (const [index, [name, text]] of Object.entries(TOO_MUCH).entries()) {
    const path = join(workspace.root, `large${index}.py`);
    const { ms, value: found } = await timed(async () => {
      client.show(path, text);
      await complete(client, path, 1);
      for (let waited = 0; waited < REFUSAL_MS && !client.diagnosticsOf(path)?.length; waited += 20)
        await setTimeout(20);
      return client.diagnosticsOf(path) ?? [];
    });
    client.close(path);
    console.log(`${name}: ${ms.toFixed(0)} ms, ${found.length} diagnostic: ${found[0]?.message}`);
    passed &&= found.length === 1 && ms < REFUSAL_MS;
  }
  await client.kill();
  return passed;
}
