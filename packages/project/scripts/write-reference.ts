/** Run after a change to the settings' schema: `npx tsx packages/project/scripts/write-reference.ts`. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { JSON_SCHEMA, jsonSchema, PAGE, withReference } from "./reference.ts";

writeFileSync(PAGE, withReference(readFileSync(PAGE, "utf8")));
writeFileSync(JSON_SCHEMA, `${JSON.stringify(jsonSchema(), null, 2)}\n`);
execFileSync("npx", ["--no", "biome", "format", "--write", JSON_SCHEMA], { cwd: import.meta.dirname });
