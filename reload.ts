// `pylair reload` comes here when it runs from a checkout, so that the new code does the linking.
import { runCommand } from "./scripts/workspace.ts";

runCommand(["reload", "--no-build", ...process.argv.slice(2)]);
