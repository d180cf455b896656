import { argparse } from "./argparse.ts";
import { attrs } from "./attrs.ts";
import { django } from "./django/index.ts";
import { enumValues } from "./enum-values.ts";
import { fastapi } from "./fastapi.ts";
import { flask } from "./flask.ts";
import type { Framework } from "./framework.ts";
import { matplotlib } from "./matplotlib.ts";
import { pandas } from "./pandas/index.ts";
import { pydantic } from "./pydantic.ts";
import { pytest } from "./pytest/index.ts";
import { six } from "./six.ts";
import { sqlalchemy } from "./sqlalchemy/index.ts";
import { subprocess } from "./subprocess.ts";
import { typer } from "./typer.ts";
import { unittestMock } from "./unittest-mock.ts";
import { webTemplates } from "./web-templates.ts";

/** Where several have an answer, the earlier one's counts. */
// biome-ignore format: one to a line
export const FRAMEWORKS: readonly Framework[] = [
  argparse,
  attrs,
  django,
  enumValues,
  fastapi,
  flask,
  matplotlib,
  pandas,
  pydantic,
  pytest,
  six,
  sqlalchemy,
  subprocess,
  typer,
  unittestMock,
  webTemplates,
];
