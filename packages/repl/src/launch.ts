import { join } from "node:path";

/** The folder to put on Python's path for `import pylair` and `%load_ext pylair`. */
export const extensionFolder: string = join(import.meta.dirname, "../assets/repl");

export interface PromptOptions {
  /** The command that runs `serve` on its standard input and output. */
  readonly server: readonly string[];
  /** The standard prompt, even where IPython is installed. */
  readonly plain?: boolean;
}

/** The arguments and the added variables with which any Python starts a prompt that completes with pylair. */
export function promptLaunch({ server, plain }: PromptOptions): {
  args: string[];
  env: Record<string, string>;
} {
  return {
    args: [extensionFolder, ...(plain ? ["--plain"] : [])],
    env: { PYLAIR_REPL_SERVER: JSON.stringify(server) },
  };
}
