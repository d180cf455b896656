export interface PythonVersion {
  readonly major: number;
  readonly minor: number;
}

export type FoundBy =
  | "setting"
  | "VIRTUAL_ENV"
  | "CONDA_PREFIX"
  | "project folder"
  | "script"
  | ".venv file"
  | "pdm"
  | "hatch"
  | "poetry"
  | "pipenv"
  | "pyenv"
  | "asdf"
  | "PATH"
  | "nothing";

/** A Python environment, as read from its files. No process is started to learn any of it. */
export interface Environment {
  readonly foundBy: FoundBy;
  /** For display. The one that may be run comes from `Project.interpreter()`. */
  readonly executable: string | undefined;
  /** Python's `sys.prefix`. Tools installed in the environment are in its `bin`. */
  readonly prefix: string | undefined;
  readonly isVirtual: boolean;
  /** The interpreter's, unless `environment.python-version` names another. */
  readonly version: PythonVersion | undefined;
  /** The folder of the standard library's source. */
  readonly stdlib: string | undefined;
  /** Those that exist, in Python's order. */
  readonly sitePackages: readonly string[];
}
