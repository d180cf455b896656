import { CodeReader } from "../source/code.ts";
import { Entities } from "../source/entities.ts";
import { Names } from "../source/names.ts";
import type { Workspace } from "../source/workspace.ts";
import { Docstrings } from "./docstrings.ts";

/** All the ways to read the source. What they learn holds for every edition of one build. */
export interface Reader {
  readonly workspace: Workspace;
  readonly names: Names;
  readonly entities: Entities;
  readonly code: CodeReader;
  readonly docstrings: Docstrings;
}

export function newReader(workspace: Workspace): Reader {
  const names = new Names(workspace);
  const entities = new Entities(workspace, names);
  const code = new CodeReader(workspace, names);
  return { workspace, names, entities, code, docstrings: new Docstrings(workspace.analysis, entities) };
}
