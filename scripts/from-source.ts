/** Runs a command from its TypeScript, for a debugger: `tsx --conditions=pylair-source from-source.ts lsp`. */
import type { CommandBundle } from "../packages/cli/src/start/load-bundle.ts";

const [name, ...args] = process.argv.slice(2);
const { command }: CommandBundle = await import(`../packages/cli/src/commands/${name}.ts`);
await command.parseAsync(args, { from: "user" });
