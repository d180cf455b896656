/** Tab runs none of the user's code unless it is told to, and pylair's trouble is never the session's. */
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PATIENTLY, processTree } from "../support/terminal.ts";
import { hasKernel, type Kernel, startKernel } from "./kernel.ts";

const WATCHED = `
import collections, functools, types, weakref
import pandas as pd
ran = []

def watch(cls):
    def add(name):
        inherited = getattr(cls, name, None) if name != "__getattr__" else None
        def method(*args):
            ran.append(name)
            if inherited is None or name in ("__class__", "__bool__", "__len__"):
                raise AttributeError(name)
            return inherited(*args)
        setattr(cls, name, method)
    for name in "getattr getattribute dir getitem missing repr str eq hash iter len bool contains".split():
        add(f"__{name}__")
    return cls

@watch
class Meta(type):
    @property
    def on_class(cls): ran.append("on_class")

class Descriptor:
    def __get__(self, instance, owner): ran.append("__get__")

@watch
class Plain: pass

@watch
class Thing(metaclass=Meta):
    described = Descriptor()
    @property
    def __class__(self): ran.append("__class__")
    @property
    def __dict__(self): ran.append("__dict__")
    @property
    def prop(self): ran.append("prop")
    @functools.cached_property
    def lazy(self): ran.append("lazy")
    def method(self, default=Plain()): ran.append("method")
    def __call__(self, argument): ran.append("call")
    def _ipython_key_completions_(self): ran.append("keys")

@watch
class Mapping(dict):
    def keys(self): ran.append("keys")
@watch
class Sequence(list): pass
class Text(str):
    def startswith(self, prefix): ran.append("startswith")
    def __repr__(self): ran.append("repr")
    def __eq__(self, other): ran.append("eq")
    __hash__ = str.__hash__
class Frame(pd.DataFrame):
    def __getitem__(self, key): ran.append("column")

thing, mapping, sequence, frame = Thing(), Mapping(a=1), Sequence([1]), Frame({"a": [1]})
odd_keys = {Plain(): thing, Text("a"): thing, (Plain(),): 1}
bunch, labelled = Mapping(odd_keys), pd.DataFrame({(Text("a"), "b"): [1]})
bunch.__dict__ = bunch
view, chained, weak = types.MappingProxyType(mapping), collections.ChainMap(mapping), weakref.proxy(thing)
holder = types.SimpleNamespace(thing=thing, cls=Thing, things=[thing], method=thing.method)
part, counts = functools.partial(thing, thing), collections.defaultdict(thing)
`;

const TREE = `
class Node:
    def __init__(self, **children): self._children = children
    @property
    def first(self): ran.append("first"); return eval("next(iter(self._children.values()))")
    @property
    def broken(self): raise SystemExit
    def call(self): ran.append("call")
    def __dir__(self): return ["listed"]
tree = Node(a=types.SimpleNamespace(leaf=1))
ran.clear()
`;

describe.runIf(hasKernel)("in a Jupyter kernel", () => {
  let kernel: Kernel;
  beforeAll(async () => {
    kernel = await startKernel();
    await kernel.run(WATCHED, TREE);
  });
  afterAll(() => kernel.stop());

  const childOf = async () => {
    const tree = processTree(Number(await kernel.run("import os; print(os.getpid())")));
    return tree.filter(({ command }) => command.includes("repl --serve")).map(({ pid }) => pid);
  };

  test.each(
    "thing Thing mapping sequence frame odd_keys bunch labelled view chained weak holder holder.thing part counts".split(
      " ",
    ),
  )("nothing of %s runs", async (name) => {
    const tails = ["", ".", "._", ".__", "[", "['", "['a'].", "[0].", "(", "().", ".get('", ".get('a')."];
    const attributes = [
      "prop",
      "lazy",
      "described",
      "on_class",
      "absent",
      "a",
      "method()",
      "__class__",
      "__dict__",
    ];
    await kernel.run("ran.clear()");
    for (const tail of [...tails, ...attributes.map((one) => `.${one}.`), ".method(", `[${name}].`])
      await kernel.matches(name + tail);
    expect(await kernel.run("print(ran, len(counts))")).toBe("[] 0\n");
  });

  test("what is not run is still listed", async () => {
    expect(await kernel.matches("thing.")).toEqual(["described", "lazy", "method", "prop"]);
    expect(await kernel.matches("view['")).toEqual(["a'"]);
    expect(await kernel.matches("frame['")).toEqual(["a'"]);
  });

  test("properties are evaluated on request, and calls never", async () => {
    await kernel.run("ran.clear()");
    expect(await kernel.matches("tree.first.")).toEqual([]);
    await kernel.run("%pylair evaluate on");
    expect(await kernel.matches("tree.first.")).toEqual(["leaf"]);
    expect(await kernel.matches("tree.")).toContain("listed");
    expect(await kernel.matches("tree.broken.")).toEqual([]);
    await kernel.matches("tree.call().");
    await kernel.run("%pylair evaluate off");
    await kernel.matches("tree.first.");
    expect(await kernel.run("print(ran)")).toBe("['first']\n");
    await expect(kernel.run("%pylair evaluate maybe")).rejects.toThrow("%pylair evaluate on");
  });

  test("a Tab keeps no object alive", async () => {
    await kernel.run("big = Node(); alive = weakref.ref(big)");
    await kernel.matches("big.first.");
    expect(await kernel.run("del big; print(alive())")).toBe("None\n");
  });

  test("a forked copy of the session leaves the child alone", async () => {
    await kernel.run(
      "import atexit, os, warnings\nwarnings.simplefilter('ignore')",
      "if (pid := os.fork()) == 0:\n    [e.remove() for e in pylair.ipython._loaded.values()]; os._exit(0)\nos.waitpid(pid, 0)",
    );
    expect(await kernel.matches("tree.fir")).toEqual(["first"]);
  });

  test("while pylair is stuck IPython answers, with one message, and then pylair is back", async () => {
    const [child] = await childOf();
    await kernel.run("pylair.configure(timeout=0.05)");
    process.kill(child, "SIGSTOP");
    const replies = [await kernel.reply("holder.thi"), await kernel.reply("holder.thi")];
    process.kill(child, "SIGCONT");
    expect(replies.map(({ matches }) => matches.join())).toEqual(
      Array(2).fill(expect.stringContaining("things")),
    );
    expect(replies.map(({ printed }) => printed)).toEqual([expect.stringContaining("pylair is slow"), ""]);
    await kernel.run("pylair.configure(timeout=200)", "table = pd.DataFrame({'zebra': [1]})");
    const kind = async () => (await kernel.reply("table.zeb")).metadata._jupyter_types_experimental[0]?.type;
    await expect.poll(kind, PATIENTLY).toBe("column");
  });

  test("when pylair is gone IPython answers, with one message, until the extension is loaded again", async () => {
    process.kill((await childOf())[0], "SIGKILL");
    const replies = [await kernel.reply("holder.thi"), await kernel.reply("holder.thi")];
    expect(replies.map(({ matches }) => matches.join())).toEqual(
      Array(2).fill(expect.stringContaining("things")),
    );
    expect(replies.map(({ printed }) => printed)).toEqual([expect.stringContaining("is not running"), ""]);
    await kernel.run("%reload_ext pylair", "%reload_ext pylair");
    expect(await kernel.matches("tree.fir")).toEqual(["first"]);
    expect(await childOf()).toHaveLength(1);
    await kernel.run("%unload_ext pylair");
    expect(await childOf()).toEqual([]);
  });
});
