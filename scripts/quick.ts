/**
 * `npm run quick`: the type check and the tests of each package that a change can affect. turbo remembers the rest.
 * Its arguments are turbo's, such as `--filter=@pylair/parser`. What spans packages is left to `npm test`.
 */
import { runScript, turbo } from "./workspace.ts";

runScript("scripts/python-tools.ts");
// vitest uses every core by itself.
turbo("typecheck", "test", "--concurrency=2", "--continue", ...process.argv.slice(2));
