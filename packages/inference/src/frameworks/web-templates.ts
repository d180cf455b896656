import { dirname, join } from "node:path";
import { isNamed } from "../binding/syntax.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Framework, StringPlace } from "./framework.ts";

/** Django and Flask look for templates in folders of one name, in the project and in each of its apps. */
export const webTemplates: Framework = { packages: ["django", "flask"], folders };

const TAKES_NAME_FIRST = /^(render_to_string|(get|select|render|stream)_template)$/;
const TAKES_REQUEST_FIRST = /^(render|TemplateResponse)$/;

function namesTemplate({ argument, holders: [holder] }: StringPlace): boolean {
  if (!argument) return holder?.kind === "Assign" && isNamed(holder.targets[0], /template_name$/);
  const { node, key } = argument;
  if (holder?.kind === "DictItem") return false;
  return (
    key === "template_name" ||
    (key === 0 && isNamed(node, TAKES_NAME_FIRST)) ||
    (key === 1 && isNamed(node, TAKES_REQUEST_FIRST))
  );
}

function folders(ev: Evaluator, place: StringPlace): string[] | undefined {
  if (!namesTemplate(place)) return undefined;
  const { path, sourceRoot } = place.scope.file;
  const around = [dirname(path), dirname(dirname(path))].filter((folder) => folder.startsWith(sourceRoot));
  const apps = [...new Set([...around, sourceRoot])].flatMap((folder) => [
    folder,
    ...[...(ev.files.folder(folder) ?? [])].flatMap(([name, kind]) =>
      kind === "folder" ? join(folder, name) : [],
    ),
  ]);
  return [...new Set(apps)].map((app) => join(app, "templates"));
}
