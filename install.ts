// `npx install` ends here. The work is @pylair/installer's, which the command has bundled.
import { runCommand } from "./scripts/workspace.ts";

runCommand(["install", ...process.argv.slice(2)]);
