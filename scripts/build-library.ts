/** Builds one library and those that it needs, so that a tarball of it is whole: `build-library.ts NAME`. */
import { turbo } from "./workspace.ts";

turbo("build", `--filter=${process.argv[2]}`);
