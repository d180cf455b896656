import { cpSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeSource } from "@pylair/parser";
import { pythonFiles } from "@pylair/project";
import {
  newWorkspace,
  packageFolder,
  pylair,
  sample,
  start,
  timed,
  type Workspace,
  workspaceOfPackage,
} from "../servers/setup.ts";

const REQUESTS = ["hover", "completion", "definition"];
const NEAR_A_HANG_MS = 3000;

function standardLibrary(): Workspace {
  const workspace = newWorkspace("sweep", { "pyproject.toml": "" });
  cpSync(dirname(packageFolder("json")), join(workspace.root, "lib"), {
    recursive: true,
    filter: (path) => !/__pycache__|site-packages/.test(path),
  });
  return workspace;
}

/** Asks at a few names in every file of some large libraries. No request may fail or come near a hang. */
export async function sweep(positions: number): Promise<boolean> {
  const libraries = {
    "the standard library": standardLibrary,
    Django: () => workspaceOfPackage("sweep", "django"),
    pandas: () => workspaceOfPackage("sweep", "pandas"),
  };
  let passed = true;
  for (const [name, makeWorkspace] of Object.entries(libraries)) {
    const workspace = makeWorkspace();
    const client = await start(pylair(), workspace);
    const paths = [...pythonFiles(workspace.root)];
    let [asked, failed, slowest] = [0, 0, 0];
    for (const [index, path] of paths.entries()) {
      const { text } = decodeSource(readFileSync(path));
      client.show(path, text);
      for (const { index: before } of sample(
        [...text.matchAll(/[.( ][A-Za-z_]\w*[.(,)]/g)],
        positions,
        index + 1,
      )) {
        for (const method of REQUESTS) {
          const { ms, value: error } = await timed(() =>
            client.ask(method, path, before + 1).then(() => undefined, String),
          );
          if (error || ms > NEAR_A_HANG_MS)
            console.log(
              `${method} at ${path.slice(workspace.root.length)}, offset ${before + 1}: ${error ?? `${ms} ms`}`,
            );
          asked++;
          failed += Number(error !== undefined);
          slowest = Math.max(slowest, ms);
        }
      }
      client.close(path);
    }
    await client.kill();
    console.log(
      `${name}: ${paths.length} files, ${asked} requests, ${failed} failed, the slowest took ${slowest.toFixed(0)} ms`,
    );
    passed &&= failed === 0 && slowest <= NEAR_A_HANG_MS;
  }
  return passed;
}
