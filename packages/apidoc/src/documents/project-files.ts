/** The other files that pages and settings name: included text, images, a logo and a stylesheet. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, extname, sep } from "node:path";

const IMAGE_SUFFIXES = [".svg", ".png", ".gif", ".jpg", ".jpeg", ".webp", ".avif", ".ico"];
const MAX_MIB = 64;

export class ProjectFiles {
  /** All that was asked for, whether or not it is there. */
  readonly wanted = new Set<string>();
  /** The file for each path in the output. */
  readonly images = new Map<string, string>();
  readonly #outputPaths = new Map<string, string>();
  readonly #top: string;

  constructor(top: string) {
    this.#top = realpathSync(top);
  }

  /**
   * The real path of a file, or an error that says what is wrong with it. What is read gets published, so a
   * clone must not be able to name a file outside itself. One that the caller names may be anywhere.
   */
  find(path: string, mayBeOutside = false): string {
    this.wanted.add(path);
    if (!existsSync(path)) throw new Error("no such file");
    const real = realpathSync(path);
    if (!mayBeOutside && !real.startsWith(this.#top + sep)) throw new Error("it lies outside the project");
    const stats = statSync(real);
    if (!stats.isFile()) throw new Error("it is not a file");
    if (stats.size > MAX_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_MIB} MiB`);
    return real;
  }

  /** Gives the path that an image gets in the output. As in Sphinx, `name.*` takes the best format there is. */
  addImage(path: string, mayBeOutside = false): string {
    const choices = path.endsWith(".*") ? IMAGE_SUFFIXES.map((suffix) => path.slice(0, -2) + suffix) : [];
    const file = this.find(choices.find(existsSync) ?? path, mayBeOutside);
    if (!IMAGE_SUFFIXES.includes(extname(file).toLowerCase()))
      throw new Error("it is not an image that a browser shows");
    let output = this.#outputPaths.get(file);
    if (output === undefined) {
      const name = basename(file)
        .toLowerCase()
        .replace(/[^\w.-]+/g, "-");
      output = `static/images/${name}`;
      if (this.images.has(output)) output = `static/images/${this.images.size}/${name}`;
      this.images.set(output, file);
      this.#outputPaths.set(file, output);
    }
    return output;
  }
}
