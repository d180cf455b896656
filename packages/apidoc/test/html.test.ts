import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { need } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";
import { buildReference, writeReference } from "../src/index.ts";
import { SAMPLE } from "./sample.ts";
import { installed, needSphinx, project } from "./support.ts";

const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

let browser: Browser | undefined;
afterAll(() => browser?.close());

/** Writes a site, and opens a tab that notes every error and every request that leaves the disk. */
async function open(context, { files }, options = {}) {
  const places = (process.env.PATH ?? "").split(delimiter);
  const found = places
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
    .find(existsSync);
  const executablePath = need(context, found, "apt-get install chromium");
  browser ??= await chromium.launch({ executablePath, args: OFFLINE, env: scratchEnv() });
  const out = scratchFolder();
  writeReference(files, out);
  const page = await browser.newPage(options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("requestfailed", (request) => errors.push(request.url()));
  page.on("request", (request) => /^(?:file|data):/.test(request.url()) || errors.push(request.url()));
  onTestFinished(() => page.close());
  const address = (path) => pathToFileURL(join(out, path)).href;
  return { page, errors, address };
}

const sample = (options = {}) => project(SAMPLE).build("shop", { format: "html", ...options });

/** Visits each page that can be reached from `start`, and checks each link and each search result. */
async function crawl(context, reference, start) {
  const { page, errors, address } = await open(context, reference);
  await page.goto(address(start));
  await page.focus("input");
  await page.waitForFunction(() => window.searchIndex);
  const links = new Set([
    address(start),
    ...(await page.evaluate(() => window.searchIndex.map((row) => new URL(row[2], location).href))),
  ]);
  const ids = new Map();
  for (const link of links) {
    const [file, anchor] = link.split("#");
    if (!ids.has(file)) {
      await page.goto(file);
      const seen = await page.evaluate(() => ({
        ids: [...document.querySelectorAll("[id]")].map(({ id }) => id),
        links: [...document.links].map(({ href }) => href),
        isHacked: "hacked" in window || document.images.length > 0,
      }));
      expect(seen.isHacked, file).toBe(false);
      expect(new Set(seen.ids).size, `the ids of ${file}`).toBe(seen.ids.length);
      ids.set(file, seen.ids);
      for (const each of seen.links) if (!/^https?:/.test(each)) links.add(each);
    }
    if (anchor) expect(ids.get(file), link).toContain(decodeURIComponent(anchor));
  }
  expect(errors).toEqual([]);
  return ids.size;
}

const pageCount = ({ files }, folder = "") =>
  files.filter(({ path }) => path.startsWith(folder) && path.endsWith(".html")).length;

test("no link is dead in a real package", async (context) => {
  needSphinx(context);
  const reference = await buildReference(installed("requests"), {
    format: "html",
    project: project({}).load(),
  });
  expect(await crawl(context, reference, "index.html")).toBe(pageCount(reference));
});

test("nor among the stub pages of the developers' edition", async (context) => {
  const reference = await sample({
    developer: true,
    sourcePages: true,
    stubs: "top-level",
    filenameMap: [["shop.cart", "a b/#1"]],
  });
  expect(await crawl(context, reference, "dev/index.html")).toBe(pageCount(reference, "dev/"));
});

test("text from docstrings stays text, and code is highlighted", async (context) => {
  const { page, address } = await open(context, await sample());
  await page.goto(address("shop.html"));
  const text = await page.innerText('[id="shop.pay"]');
  expect(text).toContain("<script>window.hacked = 1</script> a cart & leave");
  expect(text).toContain('note="</code><img src=x');
  expect(await page.locator('a[href^="javascript"]').count()).toBe(0);
  expect(await page.locator("pre .s").allInnerTexts()).toEqual(['"me"']);
});

test("search works from the keyboard, on a page opened from disk", async (context) => {
  const { page, errors, address } = await open(context, await sample());
  await page.goto(address("shop.errors.html"));
  await page.keyboard.press("/");
  await page.keyboard.type("total");
  await page.waitForSelector("#search-results a");
  await page.keyboard.press("Enter");
  await page.waitForURL(`${address("shop.html")}#shop.Cart.total`);
  await page.fill("input", "<script>");
  await page.waitForSelector("#search-results a");
  expect(await page.innerText("#search-results")).toContain("Pay for <script>");
  await page.fill("input", "zzz");
  expect(await page.innerText("#search-results")).toBe("Nothing found.");
  expect(errors).toEqual([]);
});

test("follows the system's dark mode until the reader chooses", async (context) => {
  const { page, address } = await open(context, await sample(), { colorScheme: "dark" });
  const brightness = () =>
    page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  await page.goto(address("index.html"));
  expect(await brightness()).toBeLessThan(60);
  await page.click(".theme");
  await page.goto(address("shop.html"));
  expect(await brightness()).toBeGreaterThan(240);
});

test("fits a phone, where the navigation is a menu", async (context) => {
  const { page, address } = await open(context, await sample(), { viewport: { width: 360, height: 740 } });
  await page.goto(address("shop.html"));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  expect(await page.isVisible(".pages")).toBe(false);
  await page.click(".menu");
  await page.click('.pages a:text("errors")');
  await page.waitForURL(address("shop.errors.html"));
});

test("draws formulas, a logo and the user's styles, with no network", async (context) => {
  const { root, build } = project({
    "m.py":
      'r"""Half is :math:`\\frac{1}{2}`, not :math:`\\oops{<b>`.\n\n.. math::\n\n   a &= \\text{<img src=x>} \\\\\n   &= 2\n"""',
    "logo.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"/>',
    "own.css": ":root { --link: rgb(1, 2, 3) }",
    ".pylair.toml": 'apidoc.logo = "logo.svg"',
  });
  const { page, errors, address } = await open(
    context,
    await build("m.py", { format: "html", stylesheet: join(root, "own.css") }),
  );
  await page.goto(address("m.html"));
  const [above, below] = await Promise.all(
    [0, 1].map((at) => page.locator("mfrac mn").nth(at).boundingBox()),
  );
  expect(above.y).toBeLessThan(below.y);
  expect(await page.locator(".formula mtr").count()).toBe(2);
  expect(await page.innerText("main code")).toBe("\\oops{<b>");
  expect(await page.evaluate(() => [...document.images].map(({ naturalWidth }) => naturalWidth))).toEqual([
    40,
  ]);
  expect(await page.evaluate(() => getComputedStyle(document.querySelector("[aria-current]")).color)).toBe(
    "rgb(1, 2, 3)",
  );
  expect(errors).toEqual([]);
});

test("the contents list follows the reader down a long page", async (context) => {
  const source = Array.from({ length: 120 }, (_, index) => `def f${100 + index}():\n    "Text."\n`).join("");
  const { page, address } = await open(
    context,
    await project({ "m.py": source }).build("m.py", { format: "html" }),
  );
  await page.goto(address("m.html"));
  await page.evaluate(() => document.getElementById("m.f190").scrollIntoView());
  const box = await (await page.waitForSelector('.outline [aria-current]:text("f190")')).boundingBox();
  expect(box.y).toBeGreaterThan(0);
  expect(box.y).toBeLessThan(page.viewportSize().height);
});
