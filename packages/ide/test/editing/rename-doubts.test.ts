import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { planRename, rename } from "../../src/index.ts";
import { finish, type Sources, workspace } from "./workspace.ts";

function plan(sources: Sources, newName: string) {
  const project = workspace(sources);
  const others = readdirSync(project.root, { recursive: true, encoding: "utf8" }).filter(
    (name) => !/\.pyi?$/.test(name),
  );
  const listOtherFiles = () => [others.map((name) => join(project.root, name))];
  const result = finish(
    planRename(project.program, project.at.path, project.at.start, newName, { listOtherFiles }),
  );
  if ("refused" in result) throw new Error(result.refused);
  return { project, ...result };
}

/** The doubts are the marked places. With all of them renamed the program prints what it did. */
function asks(title: string, reason: RegExp, sources: Sources, newName = "fresh") {
  test(title, () => {
    const { project, doubts, all } = plan(sources, newName);
    expect(project.show(doubts)).toEqual(project.show(project.marks));
    expect(doubts.map((doubt) => doubt.reason).join()).toMatch(reason);
    if (!doubts.every(({ canEdit }) => canEdit)) return;
    const before = project.run();
    project.apply(all);
    expect(project.run()).toBe(before);
  });
}

/** Nothing is asked, and the program prints what it did. */
function goesThrough(title: string, sources: Sources, newName = "fresh") {
  test(title, () => {
    const { project, doubts, sure } = plan(sources, newName);
    expect(doubts.map(({ lineText, reason }) => `${lineText}: ${reason}`)).toEqual([]);
    const [before, texts] = [project.run(), project.texts()];
    project.apply(sure);
    expect(project.texts()).not.toEqual(texts);
    expect(project.run()).toBe(before);
  });
}

const rivals =
  "class Bird:\n    def ⎸call(self, loud=0): ...\nclass Phone:\n    def call(self, loud=0): ...\n";

test("a plan has each doubt with its line and reason, and the sure edits leave them alone", () => {
  const { project, doubts, sure } = plan(`${rivals}def f(x):\n    x.call()\nBird().call()\n`, "sing");
  expect(doubts).toMatchObject([
    { line: 6, lineText: "x.call()", canEdit: true, reason: expect.stringContaining("`Phone`") },
  ]);
  expect(finish(rename(project.program, project.at.path, project.at.start, "sing"))).toEqual({
    refused: expect.stringMatching(/1 place.*\nmain\.py:6: .*Phone.*x\.call\(\)/),
  });
  project.apply(sure);
  expect(project.read("main.py")).toMatch(/def sing.*def call.*x\.call\(\)\nBird\(\)\.sing/s);
});

describe("a value that is not certain", () => {
  asks("that may be made of a function's `locals()`", /at run time/, {
    "base.py": "class ⎸Builder: ...\n",
    "dom.py":
      "import base\nMODULES = [base]\ndef make():\n    class Builder: ...\n    return locals()\ndef pick(module): return module.«Builder»\n",
  });
  asks("every such use", /`Phone`/, `${rivals}def f(x): x.«call»()\ndef g(y): y.«call»()\n`);
  asks(
    "a parameter that a late call fills with the other class",
    /`Phone`/,
    `${rivals}def f(x): lambda: x.«call»()\n${"f(Bird())\n".repeat(20)}f(Phone())\n`,
  );
  asks(
    "a builtin with the name",
    /builtins/,
    "class A:\n    def ⎸append(self, item): ...\ndef f(x): x.«append»(1)\n",
  );
  asks("an installed class with the name", /lib.deep.Cache/, {
    "site/lib/__init__.py": "",
    "site/lib/deep.py": "class Cache:\n    def evict(self): ...\n",
    "other.py": "import lib\n",
    "main.py": "class A:\n    def ⎸evict(self): ...\ndef f(x): x.«evict»()\n",
  });
  asks("a file that imports what is missing", /not installed/, {
    "a.py": "import gone\nclass A:\n    def ⎸evict(self): ...\ngone.make().«evict»()\n",
  });
  asks(
    "an option of the same name",
    /at run time/,
    'class A:\n    def __init__(self, args): self.⎸dry_go = args.«dry_go»\ndef cli(parser): parser.add_argument("--dry-go")\n',
  );
  asks("a module that is passed around", /`A`/, {
    "fast.py": "def ⎸run(): ...\n",
    "main.py":
      "import fast\nclass A:\n    def run(self): ...\ndef go(engine): engine.«run»()\nENGINES = [fast]\n",
  });
  const steps = Array.from({ length: 14 }, (_, index) => `S${index}`);
  asks("a list that is longer than the engine reads", /`S12`/, {
    "steps.py": `${steps.map((name, index) => `class ${name}:\n    def ${index ? "" : "⎸"}run(self): ...\n`).join("")}for step in [${steps.join("(), ")}()]: step.«run»()\n`,
  });
  asks("an attribute that other code assigns", /`Phone`/, {
    "home.py": `${rivals}class Home:\n    def __init__(self): self.pet = Bird()\n    def wake(self): self.pet.«call»()\ndef f(home): home.pet = Phone()\n`,
  });
  asks("a docstring's type that only has the name of our class", /not certain/, {
    "net.py": "class Connection:\n    def ⎸close(self): pass\n",
    "main.py":
      'import io\ndef finish(db):\n    """:param Connection db: Open."""\n    db.«close»()\ndef main(): finish(io.StringIO())\n',
  });
  goesThrough(
    "an argument that is handed on",
    `${rivals}def inner(x): x.call()\ndef outer(y):\n    z = y\n    inner(z)\nouter(Bird())\n`,
  );
  goesThrough(
    "a value that needs a name which only one of the classes has",
    `
    import pickle
    class Bird:
        wings = 2
        def ⎸chirp(self): return 1
    class Phone:
        keys = 9
        def chirp(self): return 2
    def fly(x):
        print(x.wings)
        return x.chirp()
    def dial(x): return x.chirp() + x.keys
    print(fly(pickle.loads(pickle.dumps(Bird()))), dial(pickle.loads(pickle.dumps(Phone()))))
    `,
  );
  asks(
    "a name that is needed only in a branch, or after a way out",
    /`Phone`/,
    `${rivals}    keys = 9\ndef f(x, y):\n    if y: x.keys\n    x.«call»()\n    if y: return\n    x.keys\n`,
  );
});

describe("a stand-in", () => {
  const mailer = "class Mailer:\n    def ⎸send_mail(self, to=0): return 1\n";
  const notify = "def notify(m: Mailer): return m.send_mail(to=1)\n";
  asks(
    "a fake that is passed",
    /stand in/,
    `${mailer}${notify}class Quiet:\n    def «send_mail»(self, to): return 2\nquiet = Quiet()\nprint(notify(quiet))\n`,
  );
  asks(
    "its parameter",
    /stand in/,
    `${mailer.replace("⎸", "").replace("to=", "⎸to=")}${notify}class Quiet:\n    def send_mail(self, «to»): return «to»\nprint(notify(Quiet()))\n`,
  );
  asks("a class that a test patches in", /stand in/, {
    "mail.py": `${mailer}def go(): return Mailer().send_mail()\n`,
    "test_mail.py":
      'from unittest import mock\nimport mail\nclass Spy2:\n    def «send_mail»(self): return 2\nwith mock.patch("mail.Mailer", Spy2): print(mail.go())\n',
    "main.py": "import test_mail\n",
  });
  asks(
    "a namespace",
    /stand in/,
    `from types import SimpleNamespace\n${mailer}${notify}print(notify(SimpleNamespace(«send_mail»=lambda to: 2)))\n`,
  );
  asks(
    "the real thing, from its fake",
    /stand in/,
    `class Mailer:\n    def «send_mail»(self): ...\ndef go(m: Mailer): m.«send_mail»()\nclass FakeMailer:\n    def ⎸send_mail(self): ...\ngo(FakeMailer())\n`,
  );
  asks(
    "an installed module that meets the protocol",
    /`json` meets/,
    "import json\nfrom typing import Protocol\nclass Codec(Protocol):\n    def ⎸«dumps»(self, obj): ...\ndef save(codec: Codec): return codec.dumps([1])\nsave(json)\n",
  );
  asks("a module of the project that meets it", /meets the protocol/, {
    "plain.py": "def «encode_it»(obj): return 1\n",
    "main.py":
      "import plain\nfrom typing import Protocol\nclass Codec(Protocol):\n    def ⎸encode_it(self, obj): ...\ndef save(codec: Codec): return codec.encode_it([1])\nprint(save(plain))\n",
  });
  asks(
    "a file-like object",
    /installed code/,
    "class Out:\n    def ⎸write(self, text): ...\nprint(1, file=«Out()»)\n",
  );
  goesThrough(
    "a namesake that never gets there",
    `${mailer}${notify}class Pigeon:\n    def send_mail(self): return 2\nprint(notify(Mailer()), Pigeon().send_mail())\n`,
  );
});

describe("a mock", () => {
  const mail = { "mail.py": "def ⎸send(to): return 1\ndef notify(): return send(to=1)\n" };
  const trial = (code: string) => ({
    "main.py": `import sys, types, mail\nfrom unittest import mock\n${code}\n`,
  });
  const patching = (target: string) => trial(`M = "mail"\nwith ${target}: print(mail.notify())`);
  asks("at a path that is formatted", /replace it/, {
    ...mail,
    ...patching('mock.patch(f"{M}.«send»", dict)'),
  });
  asks("at one that a helper joins", /replace it/, {
    ...mail,
    ...trial(
      'def quiet(name): return mock.patch("mail." + name, dict)\nwith quiet("«send»"): print(mail.notify(), "send")',
    ),
  });
  asks("in a namespace", /replace it/, {
    ...mail,
    ...patching("mock.patch.dict(mail.__dict__, «send»=dict)"),
  });
  asks("of a whole module", /replace it/, {
    ...mail,
    ...trial('fake = types.ModuleType("a")\nfake.«send» = dict\nsys.modules["mail"] = fake'),
  });
  const mailer = (name: string, parameter: string) =>
    `from unittest import mock\nclass Mailer:\n    def ${name}(self, ${parameter}): ...\ndef go(mailer: Mailer): return mailer.send(to=1)\nfake = mock.Mock()\n`;
  asks(
    "that lists its calls",
    /ask a mock/,
    `${mailer("⎸send", "to")}go(fake)\nprint(fake.mock_calls[0][0] == "«send»")\n`,
  );
  asks(
    "with a side effect",
    /replaces the function/,
    `${mailer("send", "⎸to")}fake.send.side_effect = lambda «to»: 2\nprint(go(fake))\n`,
  );
  asks("that is a spy", /passed on/, {
    "mail.py": "def send(⎸to): ...\ndef notify(): send(to=1)\n",
    ...trial(
      'seen = []\nmail.send = lambda **given: seen.append(given)\nmail.notify()\nprint(seen == [{"«to»": 1}])',
    ),
  });
  asks(
    "that `type` makes",
    /stand in/,
    `${mailer("⎸send", "to")}print(go(type("Sub", (Mailer,), dict(«send»=lambda *a, **k: 2))()))\n`,
  );
});

describe("a dict of attributes", () => {
  const user = "import logging, operator\nclass User:\n    def __init__(self): self.⎸nick = 1\n";
  asks(
    "that is spread into another function",
    /as a keyword/,
    `${user}def show(nick): ...\nshow(«**vars(User())»)\n`,
  );
  asks("that is logged", /filled from a namespace/, `${user}logging.info("%(«nick»)s", vars(User()))\n`);
  asks(
    "that a getter reads",
    /looks a name up/,
    `${user}print(operator.itemgetter("«nick»")(vars(User())))\n`,
  );
  asks(
    "that a descriptor keeps",
    /descriptor/,
    'class Field:\n    def __set_name__(self, owner, name): self.key = name\nclass User:\n    ⎸nick = Field()\nprint({"«nick»": 1}[User.nick.key])\n',
  );
});

describe("a stand-in that comes a long way", () => {
  const mailer =
    "class Mailer:\n    def ⎸deliver(self): return 1\ndef notify(m: Mailer): return m.deliver()\n";
  const pigeon = "class Pigeon:\n    def «deliver»(self): return 2\n";
  asks(
    "from a factory, through untyped code",
    /stand in/,
    `${mailer}${pigeon}def make(): return Pigeon()\ndef run(x): return notify(x)\nprint(run(make()))\n`,
  );
  asks(
    "in a dict of keywords",
    /stand in/,
    `${mailer}${pigeon}given = {"m": Pigeon()}\nprint(notify(**given))\n`,
  );
  asks(
    "a mock that is told by a string",
    /stand in/,
    `from unittest import mock\n${mailer}print(notify(mock.Mock(**{"«deliver».return_value": 3})))\n`,
  );
  asks(
    "to installed code",
    /installed code/,
    "import csv\nclass Out:\n    def ⎸write(self, text): ...\ndef make(): return Out()\ncsv.writer(«make()»)\n",
  );
});

describe("a name that code gets as a string", () => {
  const row = "class Row:\n    ⎸stamp = 1\n";
  asks(
    "with a sign before it",
    /word of this/,
    `${row}def order(row, key): return getattr(row, key.lstrip("-"))\nprint(order(Row(), "-«stamp»"))\n`,
  );
  asks(
    "as an enum's value",
    /looks a name up/,
    `import enum\n${row}class Column(enum.Enum):\n    A = "«stamp»"\nprint(getattr(Row(), Column.A.value))\n`,
  );
  asks(
    "from data",
    /not known/,
    "import json\nclass U:\n    def __init__(self, text):\n        self.⎸last = None\n        self.__dict__.update(«json.loads(text)»)\n",
  );
  asks(
    "from a list of fields",
    /lists names/,
    'from dataclasses import *\n@dataclass\nclass U:\n    ⎸last: str\nprint([{"«last»": 1}[f.name] for f in fields(U)])\n',
  );
  asks(
    "as a member's name",
    /lists names/,
    'import enum\nclass C(enum.Enum):\n    ⎸RED = 1\nprint([c.value for c in C if c.name == "«RED»"])\n',
  );
  asks(
    "from a signature",
    /passed on/,
    'import inspect\ndef wants(f): return "«context»" in inspect.signature(f).parameters\ndef handler(⎸context): ...\nprint(wants(handler))\n',
  );
  asks("in a package that imports on demand", /lists names/, {
    "pkg/__init__.py":
      'from importlib import import_module\nLAZY = {"«run»": ".core"}\ndef __getattr__(name): return getattr(import_module(LAZY[name], __name__), name)\n',
    "pkg/core.py": "def ⎸run(): ...\n",
  });
  goesThrough(
    "not a comment between the parts of a pattern",
    'import re\nclass ⎸Date: ...\nprint(re.compile(\n    "a"  # Date\n    "|Date"\n).pattern, Date() and 1)\n',
  );
});

asks(
  "a rule that is picked by a slice of its name",
  /builds names/,
  'class Lexer:\n    ⎸t_PLUS = "+"\ndef table(x): return {n: getattr(x, n) for n in dir(x)}\ndef rules(names): return [n for n in names if n[:2] == «"t_"»]\n',
);

asks(
  "a keyword in a template's call",
  /template/,
  'def link(text, ⎸target): ...\nFILTERS = {"link": link}\nPAGE = "{{ url|link(«target»=1) }} (target=1)"\n',
);
asks(
  "the stem of a name in code that is written",
  /`exec`/,
  'class A:\n    def ⎸load_it(self): ...\ndef write(end): return f"«load_it»{end}"\ndef run(code):\n    exec(code)\n',
);
goesThrough(
  "an object that copies its own attributes",
  "class A:\n    def __init__(self): self.⎸size = 1\n    def copy(self):\n        new = A()\n        new.__dict__.update(self.__dict__)\n        return new\n    def __getstate__(self): return self.__dict__\nprint(A().copy().size)\n",
);

describe("what tells two classes apart", () => {
  const clone = "import pickle\ndef same(x): return pickle.loads(pickle.dumps(x))\n";
  goesThrough(
    "the number of arguments",
    `${clone}class A:\n    def ⎸fetch_it(self, key): return key\nclass B:\n    def fetch_it(self): return 2\nprint(same(A()).fetch_it(1), same(B()).fetch_it())\n`,
  );
  goesThrough(
    "an attribute that only the constructor's calls fill",
    `${rivals}class Home:\n    def __init__(self, pet): self.pet = pet\n    def wake(self): return self.pet.call()\nprint(Home(Bird()).wake())\n`,
  );
  asks(
    "not a method that is borrowed",
    /stand in/,
    "class A:\n    ⎸sign = 1\n    def half(self): return B.show(self)\nclass B:\n    «sign» = 2\n    def show(self): return self.«sign»\nprint(A().half())\n",
  );
  const visitor =
    'class V:\n    def visit(self, n): getattr(self, "visit" + type(n).__name__)(n)\n    def visitLeaf(self, n): ...\nclass Leaf: ...\nV().visit(Leaf())\n';
  asks(
    "not a visitor's method in camel case",
    /builds names/,
    visitor.replace("def visitL", "def ⎸visitL").replace('"visit" +', '«"visit" +»'),
  );
  asks(
    "nor its class",
    /visitor/,
    visitor.replace("class L", "class ⎸L").replace("visitLeaf", "«visitLeaf»"),
  );
});

describe("a keyword", () => {
  goesThrough(
    "that the call gives already",
    "import json\ndef f(⎸a, b=0): return a\nprint(f(1, **json.loads('{}')))\n",
  );
  asks(
    "in a table of cases",
    /passed on/,
    'def cases(names, rows): return lambda f: f\ndef f(⎸a=0): ...\n@cases("given, n", [({"«a»": 1}, 2)])\ndef check(given, n): f(**given)\n',
  );
  asks(
    "on an unknown value",
    /Phone.call/,
    `${rivals.replace("⎸call(self, ", "call(self, ⎸")}def f(x): x.call(«loud»=1)\n`,
  );
  asks("to a callback", /passed on/, "def f(⎸a): ...\nHOOKS = {1: f}\ndef run(hook): hook(«a»=1)\nrun(f)\n");
  asks("a key that is spread", /passed on/, 'def f(⎸a): ...\noptions = {"«a»": 1}\nf(**options)\n');
  asks("a key that goes a long way", /passed on/, {
    "cases.py": 'def cases(): return [dict(«a»=1), {"«a»": 2}]\n',
    "main.py":
      "from cases import cases\ndef f(⎸a): print(a)\ndef g(**rest): f(**rest)\ndef h(*rows):\n    for row in rows: globals()['g'] and g(**row)\nh(*cases())\n",
  });
  asks(
    "that is passed on to one of several functions",
    /passed on/,
    "def first(a=0): ...\ndef second(⎸a=0): ...\nclass Base:\n    def run(self, **rest): self.HOOK(**rest)\n    def go(self): self.run(«a»=1)\n" +
      "class One(Base):\n    HOOK = staticmethod(first)\nclass Two(Base):\n    HOOK = staticmethod(second)\n",
  );
  asks(
    "a key that a helper adds to its caller's data",
    /passed on/,
    'def f(⎸a=0): print(a)\nHOOKS = {"f": f}\ndef fill(job): job["«a»"] = 1\ndef run(jobs, kind):\n    for job in jobs:\n        fill(job)\n        HOOKS.get(kind, print)(**job)\nrun([{}], "f")\n',
  );
  asks(
    "to a method that is looked up",
    /passed on/,
    'class A:\n    def show(self, ⎸a): print(a)\n    def run(self, kind, **rest): getattr(self, kind)(**rest)\nA().run("SHOW".lower(), «a»=1)\n',
  );
  asks(
    "that overloads spell, and their implementation passes on",
    /passed on/,
    "from typing import overload\ndef f(⎸a=0): print(a)\n@overload\ndef g(*, a: int): ...\n@overload\ndef g(): ...\ndef g(**rest): f(**rest)\ng(«a»=1)\n",
  );
  asks(
    "to an inner function that is attached to another",
    /passed on/,
    "def f(⎸a=0): print(a)\ndef wrap(target):\n    def again(**rest): f(**rest)\n    vars(target).update(again=again)\n    return target\ndef use(job): job.again(«a»=1)\n",
  );
  asks(
    "a key for a thread",
    /passed on/,
    'import threading\ndef f(⎸a): ...\nthreading.Thread(target=f, kwargs={"«a»": 1}).run()\n',
  );
  asks(
    "data that is spread",
    /keys of this dict/,
    "import json\ndef f(⎸a): ...\nf(«**json.loads(input())»)\n",
  );
  asks(
    "data that a class spreads into itself",
    /keys of this dict/,
    "class A:\n    def __init__(self, ⎸a): ...\n    @classmethod\n    def load(cls, data): return cls(«**data»)\n",
  );
  asks(
    "a key that a wrapper sets",
    /passed on/,
    'def f(⎸a=0): print(a)\ndef g(**rest):\n    rest.setdefault("«a»", 1)\n    f(**rest)\ng()\n',
  );
  asks(
    "a key that an override reads",
    /passed on/,
    'class A:\n    def f(self, ⎸a): ...\nclass B(A):\n    def f(self, **rest): return rest["«a»"]\n',
  );
  asks("to a helper that a decorator adds", /passed on/, {
    "a.py": "import gone\n@gone.task\ndef f(⎸a): ...\nf.delay(«a»=1)\n",
  });
  asks("that a test asserts on a mock", /passed on/, {
    "mail.py": "def send(⎸to): ...\ndef notify(): send(to=1)\n",
    "main.py":
      'from unittest import mock\nimport mail\nwith mock.patch("mail.send") as send: mail.notify()\nsend.assert_called_once_with(«to»=1)\nprint(send.call_args.kwargs["«to»"])\n',
  });
  asks("in the settings that name it by its path", /passed on/, {
    "logs.py": "class Loud:\n    def __init__(self, ⎸level): print(level)\n",
    "main.py":
      'import logging.config\nloud = {"()": "logs.Loud", "«level»": 1}\nlogging.config.dictConfig({"version": 1, "filters": {"a": loud}, "root": {"level": 10}})\n',
  });
  asks("in a call that names it by its path", /passed on/, {
    "jobs.py": "def mail(⎸to): ...\n",
    "main.py":
      'def later(queue):\n    queue.enqueue("jobs.mail", «to»=1)\n    queue.add_job("jobs:mail", kwargs={"«to»": 1})\n    queue.route(to=1)\n',
  });
  asks(
    "that a command line may fill",
    /option/,
    'import gone\ndef run(⎸dry_run): ...\ncommand = gone.Command(run)\ncommand.add("«--dry-run»")\ncommand.add("--dry")\n',
  );
  const sized =
    'class Box:\n    def __init__(self, ⎸size): self.n = size\n    def __repr__(self): return f"Box(«size»={self.n})"\n';
  asks("in a `repr` that is evaluated", /`eval`/, `${sized}print(eval(repr(Box(1))).n)\n`);
  goesThrough("in one that is not", `${sized.replace(/[«»]/g, "")}print(Box(size=1).n)\n`);
  const rule = (own: string, other: string) =>
    `from typing import Protocol\nclass Rule(Protocol):\n    def __call__(self, *, ${own}): ...\ndef check(rule: Rule): rule(«strict»=1)\ndef short(${other}): ...\nRULES = [short]\n`;
  asks("of a protocol that functions stand for", /stands for this protocol/, rule("⎸strict", "strict"));
  asks("of a function that may stand for one", /stands for this protocol/, rule("strict", "⎸strict"));
  goesThrough("that patches a function of a module", {
    "mail.py": "def ⎸send(): return 1\ndef notify(): return send()\n",
    "main.py":
      'from unittest import mock\nimport mail\nwith mock.patch.multiple("mail", send=int): print(mail.notify())\n',
  });
  asks("that `**kwargs` takes under the new name", /new name/, "def f(⎸a, **rest): ...\nf(1, «fresh»=2)\n");
  asks(
    "that goes to one of two classes",
    /passed on/,
    'class A:\n    def __init__(self, ⎸size): ...\nclass B(A): ...\noptions = {"«size»": 1}\n(A if options else B)(**options)\n',
  );
  asks("of a function that takes its place", /replaces the function/, {
    "mail.py": "def send(⎸to): ...\ndef notify(): send(to=1)\n",
    "main.py": "import mail\ndef quiet(«to»): ...\nmail.send = quiet\nmail.notify()\n",
  });
  asks(
    "that a decorator names",
    /decorator/,
    'def route(path): return lambda f: f\n@route("/<«user»>")\ndef show(⎸user): ...\n',
  );
  goesThrough(
    "a key that never reaches the call",
    'def parse(⎸value, strict=False): return value\ndef load(text, **options): return parse(text, **options)\ndef as_json(n): return {"value": n}\nprint(load("a", strict=True), as_json(1))\n',
  );
  goesThrough(
    "a literal type",
    'from typing import Literal\nclass A:\n    def ⎸include(self, mode: Literal["include"]): return getattr(self, mode, 1) and 1\nprint(A().include("x"))\n',
  );
});

describe("a string", () => {
  goesThrough(
    "beside an object that only lists itself",
    'class A:\n    ⎸size = 1\n    def __dir__(self): return dir(type(self))\nprint("size", A().size)\n',
  );
  asks(
    "that is a template",
    /template/,
    "class U:\n    ⎸nick = 1\nPAGE = \"{% if u.«nick» %}nick{% endif %} u.nick {{ us|map(attribute='«nick»') }}\"\n",
  );
  asks("that is a key of the settings", /settings may be loaded/, {
    "conf.py": "⎸PAGE = 3\n",
    "main.py": 'def size(app, other): return app.config["«PAGE»"], other["PAGE"]\n',
  });
  asks(
    "that is a query of a data frame",
    /reads a variable/,
    'def large(frame):\n    ⎸low = 1\n    return frame.query("low > @«low»")\n',
  );
  asks("that is taken from a module that was run by its path", /runs the module/, {
    "about.py": "⎸VERSION = 1\n",
    "main.py": 'found = {}\nexec(open("about.py").read(), found)\nprint(found["«VERSION»"])\n',
  });
  asks(
    "that is a parameter of a query",
    /filled from a namespace/,
    'import sqlite3\nclass U:\n    def __init__(self): self.⎸nick = 1\nprint(sqlite3.connect(":memory:").execute("select :«nick»", vars(U())).fetchone())\n',
  );
  asks(
    "in data that becomes the whole namespace",
    /not known/,
    'import json\nclass U:\n    ⎸nick = ""\n    def load(self, text): self.__dict__ = «json.loads(text)»\n',
  );
  const sized = "class A:\n    ⎸size = 1\n";
  goesThrough(
    "that is compared in a file which takes only the names of classes",
    'class A:\n    def ⎸search(self): return type(self).__name__\nkind = "search"\nprint(kind == "search", A().search())\n',
  );
  asks(
    "in a list that is looked up",
    /looks a name up/,
    `${sized}for name in ["«size»"]: print(getattr(A, name))\n`,
  );
  asks(
    "among words",
    /word of this/,
    `${sized}    age = 2\nprint([getattr(A, name) for name in "age «size»".split()])\n`,
  );
  asks("that another file looks up", /looks a name up/, {
    "lib.py": 'class A:\n    FIELDS = ("«size»",)\n    ⎸size = 1\n',
    "main.py":
      "import lib\ndef dump(a): return [getattr(a, name) for name in a.FIELDS]\nprint(dump(lib.A))\n",
  });
  asks(
    "kept in an attribute",
    /looks a name up/,
    `${sized}class Table:\n    def __init__(self, *columns): self.columns = list(columns)\n    def show(self, row): print([getattr(row, c) for c in self.columns])\nTable("«size»").show(A())\n`,
  );
  asks(
    "a keyword that becomes an attribute",
    /looks a name up/,
    `${sized}def make(**given):\n    for key in given: setattr(A, key, 2)\nmake(«size»=2)\nprint(A.size)\n`,
  );
  asks("a field of a format string", /format string/, `${sized}print("{0.«size»}".format(A))\n`);
  asks(
    "a format string that is filled from the object",
    /format string/,
    'class A:\n    def __init__(self): self.⎸size = 1\n    def __str__(self): return "{«size»}".format(**vars(self)) + "%(«size»)s" % self.__dict__\nprint(A())\n',
  );
  const record = "from dataclasses import *\n@dataclass\nclass A:\n    ⎸size: int\n";
  asks(
    "a key of asdict",
    /looks a name up|compared/,
    `${record}def f(a):\n    data = asdict(a)\n    return data["«size»"], data == {"«size»": 1}\nprint(f(A(1)))\n`,
  );
  asks(
    "a record that is stored",
    /stored or sent/,
    `import json\n${record}print(json.dumps(«asdict(A(1))»))\n`,
  );
  asks(
    "a key that a metaclass reads",
    /looks a name up/,
    'class M(type):\n    def __new__(mcs, name, bases, body):\n        print(body.get("«size»"))\n        return super().__new__(mcs, name, bases, body)\nclass A(metaclass=M):\n    ⎸size = 1\n',
  );
  asks(
    "a member of an enum",
    /looks a name up.*|outside/,
    'import enum\nclass C(enum.Enum):\n    ⎸RED = 1\ndef pick(name): return C[«name»]\nprint(pick("«RED»").value)\n',
  );
  asks(
    "a function that is registered under its name",
    /__name__/,
    'ALL = {}\ndef command(f): ALL[f.__name__] = f\ndef ⎸start(): return 1\ncommand(start)\ndef run(name): return ALL[name]()\nprint(run("«start»"))\n',
  );
  asks(
    "a class that registers itself",
    /registered|__name__/,
    'ALL = {}\nclass Base:\n    def __init_subclass__(cls): ALL.update({getattr(cls, "__name__"): cls})\nclass ⎸Leaf(Base): ...\nprint("«Leaf»" in ALL)\n',
  );
  asks(
    "a typed dict's key, on an unknown dict and in JSON",
    /key "year"/,
    'import json\nfrom typing import TypedDict\nclass Film(TypedDict):\n    ⎸year: int\nprint(json.loads(\'{"«year»": 1}\')["«year»"])\n',
  );
  asks("code that is run", /run as code/, '⎸a = 1\nprint(eval("«a» + 1"))\n');
  asks(
    "code that the package writes",
    /`exec`/,
    'class A:\n    def ⎸go_on(self): ...\ndef write(out): out.write("a.«go_on»()")\ndef run(a, code):\n    exec(code)\n',
  );
  asks("code for another process", /in full/, {
    "lib.py": "def ⎸start(): ...\n",
    "main.py": 'COMMAND = ["python", "-c", "import lib; lib.«start»()"]\n',
  });
  goesThrough(
    "prose, and a value that is never looked up",
    `${sized}    unit = "size"\nprint("the size is", A.size, getattr(A, "unit"), {"size": 2}["size"])\n`,
  );
  goesThrough("an `__all__` that is split", {
    "lib.py": '__all__ = "run stop".split()\ndef ⎸run(): return 1\ndef stop(): ...\n',
    "main.py": "from lib import *\nprint(run())\n",
  });
});

describe("a name that is not spelled", () => {
  asks(
    "the visitor of a rule that is a function",
    /visitor/,
    'def ⎸term(): ...\nclass Walk:\n    def «visit_term»(self): return 1\nrule = term.__name__\nprint(getattr(Walk(), "visit_%s" % rule)())\n',
  );
  asks("in an `__all__` that a decorator fills", /cannot be resolved/, {
    "jobs.py":
      "__all__ = []\ndef export(f):\n    __all__.append(f.__name__)\n    return f\n@export\ndef ⎸run(): return 1\n",
    "main.py": "from jobs import *\nprint(«run»())\n",
  });
  asks(
    "a class that a table has in lower case",
    /another word/,
    "class Base: ...\nclass ⎸Csv(Base): ...\nKINDS = {«c.__name__».lower(): c for c in Base.__subclasses__()}\n",
  );
  asks(
    "a function that only a command can reach",
    /not known/,
    "import sys\ndef ⎸run(): ...\nglobals()[«sys.argv[1]»]()\n",
  );
  asks(
    "a word that is cut out of a slot's name",
    /another word/,
    'class A:\n    __slots__ = ("_size",)\n    NAMES = [«slot»[1:] for slot in __slots__]\n    def __init__(self): self.⎸_size = 1\n',
  );
  asks(
    "a method that only a command reaches",
    /name that is not known/,
    "class Shell:\n    def ⎸stop(self): ...\n    def run(self): object.__getattribute__(self, «input()»)()\n",
  );
  asks(
    "a method that is named after a class",
    /name that is not known/,
    "class Walker:\n    def ⎸IF(self, node): ...\n    def IFEXP(self, node): self.IF(node)\n    def walk(self, node):\n        kind = type(node).__name__.upper()\n        getattr(self, «kind»)(node)\n",
  );
  goesThrough(
    "a method beside a lookup with a prefix",
    'class A:\n    def ⎸stop(self): ...\n    def run(self, kind): getattr(self, "on_" + kind)()\n',
  );
  asks(
    "a computed name",
    /builds names/,
    'class A:\n    def ⎸on_click(self): ...\n    def fire(self, e): getattr(self, f«"on_{e}"»)()\n',
  );
  asks(
    "one that is picked by its start",
    /builds names/,
    'class A:\n    def ⎸do_it(self): ...\n    def all(self): return [getattr(self, n) for n in dir(self) if n.startswith(«"do_"»)]\n',
  );
  asks(
    "a private one",
    /builds names/,
    'def ⎸_old(): ...\ndef __getattr__(name): return globals()[f«"_{name}"»]\n',
  );
  asks(
    "a class that a visitor finds its method by",
    /visitor/,
    'class ⎸Leaf: ...\nclass V:\n    def visit(self, n): getattr(self, f"visit_{type(n).__name__}")(n)\n    def «visit_Leaf»(self, n): ...\nV().visit(Leaf())\n',
  );
  asks("locals()", /locals/, 'def f():\n    ⎸a = 1\n    return "%(a)s" % «locals»()\n');
  asks("a mangled spelling", /mangles/, "class A:\n    ⎸__x = 1\nprint(A.«_A__x»)\n", "__y");
  asks("a use that a syntax error hides", /syntax error/, { "a.py": "⎸value = 1\ndef f(a «value»): ...\n" });
  asks("an import that cannot be resolved", /cannot be resolved/, {
    "tools/helpers.py": "def ⎸aid(): ...\n",
    "a.py": "from helpers import «aid»\n«aid»()\n",
  });
  asks("a module that cannot", /cannot be resolved/, {
    "tools/helpers.py": "def ⎸aid(): ...\n",
    "a.py": "import helpers\nhelpers.«aid»()\n",
  });
});

describe("a file that is no module", () => {
  goesThrough("a script that has the name as data", {
    "main.py": "def ⎸run(): ...\n",
    tool: '#!/usr/bin/env python\nimport main\nprint("run")\n',
  });
  const guide = { "main.py": "def ⎸add(a): ...\n", "guide.md": "To add:\n\n    >>> «add»(1)\n" };
  asks("a page whose examples are tests", /example/, {
    ...guide,
    "tox.ini": "addopts = --doctest-glob=*.md\n",
  });
  goesThrough("a page whose examples are not", guide);
  asks("a shell script", /in full/, {
    "jobs.py": "def ⎸run(): ...\n",
    "go.sh": 'python -c "from jobs import «run»"\necho run\n',
    "main.py": "",
  });
  asks("a name that C code asks for", /Compiled code/, {
    "text.py": "class ⎸Markup: ...\n",
    "fast.c": '/* Markup */\nvoid load() { PyObject_GetAttrString(module, "«Markup»"); }\n',
  });
  asks("compiled code, of which there is only a stub", /compiled code/, {
    "_fast.pyi": "def «escape»(text: str) -> str: ...\n",
    "slow.py": "def ⎸escape(text): return text\n",
    "app.py": "try:\n    from _fast import escape\nexcept ImportError:\n    from slow import escape\n",
  });
  const cells = [
    { cell_type: "markdown", source: ["Call shop.load"] },
    { cell_type: "code", outputs: [{ text: ["shop.load"] }], source: ["import shop\n", "shop.«load»()"] },
  ];
  asks("a notebook's code, and not its prose or outputs", /no module/, {
    "shop.py": "def ⎸load(): ...\n",
    "tour.ipynb": JSON.stringify({ cells }, null, 1),
  });
  asks("an entry point, a script and a template's filter", /in full.*|no module/, {
    "app.py": "def ⎸run(): ...\n",
    "pyproject.toml": '[project.scripts]\nrun = "app:«run»"\nother = "tool:run"\n',
    "bin/tool": "#!/usr/bin/env python3\nfrom app import «run»\n«run»()\n",
    "page.html": "<p>run {{ name|«run» }}</p>\n",
    "README.md": "Call `app.run` to run it.\n",
  });
  asks("a member in a template", /template/, {
    "app.py": "class User:\n    ⎸nick = 1\n",
    "page.html": "<a class=nick>user.nick {{ user.«nick» }} {% if user.«nick» %}\n",
  });
});

describe("a name that installed code relies on", () => {
  const site = {
    "site/web/__init__.py":
      'class Field: ...\ndef link(*targets): ...\nclass View:\n    def get(self): return self.template_name\n    def dispatch(self, verb): return getattr(self, "do_" + verb)()\n',
  };
  const view = (body: string) => ({ ...site, "main.py": `import web\nclass A(web.View):\n    ${body}\n` });
  asks("a hook that a base reads", /`View` uses/, view("⎸«template_name» = 1"));
  asks("a hook that a base computes", /`View` uses/, view("def ⎸«do_put»(self): ..."));
  asks("a field", /field/, view("⎸«title» = web.Field()"));
  asks("an option", /options/, view("class Meta:\n        ⎸«order» = 1"));
  asks("a class that it is told of by name", /by name/, {
    ...site,
    "main.py": 'import web\nclass ⎸User(web.View): ...\nweb.link("shop.«User»")\nprint("User")\n',
  });
  asks(
    "a member under an unknown base",
    /cannot be resolved/,
    "import gone\nclass A(gone.Base):\n    def ⎸«run»(self): ...\n",
  );
  asks("a setting", /reads this setting/, {
    "site/web.py": "def f(settings): return settings.DEBUG\n",
    "settings.py": "import web\n⎸«DEBUG» = True\n",
  });
  asks(
    "a member whose name is its value",
    /value is made/,
    "import enum\nclass C(enum.StrEnum):\n    ⎸«RED» = enum.auto()\n",
  );
  goesThrough(
    "a member with a number",
    "import enum\nclass C(enum.Enum):\n    ⎸RED = enum.auto()\nprint(C.RED.value)\n",
  );
  asks("a hook of pytest", /pytest/, "class TestA:\n    def ⎸«setup_method»(self): ...\n");
  asks("an installed fixture", /pytest fills/, { "test_a.py": "def test_a(⎸«tmp_path»): ...\n" });
  asks("a fixture that overrides another", /Another fixture/, {
    "conftest.py": "@fixture\ndef db(): ...\n@fixture\ndef user(db): ...\n",
    "test_a.py": "@fixture\ndef ⎸«db»(): ...\n",
  });
  const pydantic = {
    "site/pydantic/__init__.py": "from .main import BaseModel\ndef Field(**options): ...\n",
    "site/pydantic/main.py": "class BaseModel: ...\n",
  };
  asks("a pydantic field", /pydantic/, {
    ...pydantic,
    "main.py": "from pydantic import BaseModel\nclass U(BaseModel):\n    ⎸«nick»: str\n",
  });
  const fastapi = {
    "site/fastapi.py": "class FastAPI:\n    def get(self, path): return lambda f: f\ndef Depends(f): ...\n",
    "app.py": "from fastapi import FastAPI\napp = FastAPI()\n",
  };
  asks("a parameter of a route", /FastAPI/, {
    ...fastapi,
    "main.py": 'from app import app\n@app.get("/")\ndef items(⎸«rows»: int = 1): ...\n',
  });
  asks("a parameter of a dependency", /FastAPI/, {
    ...fastapi,
    "main.py":
      "from fastapi import Depends\ndef paging(⎸«rows»: int): ...\ndef items(page=Depends(paging)): ...\n",
  });
  asks("a parameter of a route that another file adds", /FastAPI/, {
    ...fastapi,
    "views.py": "def items(⎸«rows»: int): ...\n",
    "main.py": 'import fastapi, views\nfastapi.FastAPI().add_api_route("/", views.items)\n',
  });
  goesThrough("a parameter that is a dependency", {
    ...fastapi,
    "main.py":
      'from app import app\nfrom fastapi import Depends\n@app.get("/")\ndef items(⎸db=Depends(int)): ...\n',
  });
  const record = "from dataclasses import dataclass\n@dataclass\nclass User:\n    ⎸nick: str\n";
  asks("a field of what a route takes or gives", /key in data/, {
    ...fastapi,
    "main.py": `from app import app\nfrom fastapi import Depends\n${record}@app.get("/")\ndef a(user: «User»): ...\n@app.get("/b")\ndef b(user: User = Depends(int)): return «User("a")»\ndef c(user: User): ...\n`,
  });
  asks("a field of a model's field", /key in data/, {
    ...pydantic,
    "main.py": `from pydantic import BaseModel\n${record}class Team(BaseModel):\n    users: list[«User»]\n`,
  });
  asks("a field of what a library converts", /key in data/, {
    "site/codec.py": "def decode(text, type): ...\ndef dumps(value): ...\ndef check(value): ...\n",
    "main.py": `import codec\n${record}codec.decode("", type=«User»)\ncodec.dumps(«[User("a")]»)\ncodec.check(User)\n`,
  });
  goesThrough(
    "a field of what is pickled and read again",
    `import pickle\n${record}print(pickle.loads(pickle.dumps(User("a"))).nick)\n`,
  );
  asks(
    "an attribute of a declared namespace",
    /argparse/,
    "import argparse\nclass Options(argparse.Namespace):\n    ⎸«dry_run»: bool\n",
  );
  const orm = {
    "site/sqlalchemy/__init__.py": "def Column(*parts): ...\n",
    "site/sqlalchemy/orm.py": "class DeclarativeBaseNoMeta: ...\n",
    "base.py": "from sqlalchemy.orm import DeclarativeBaseNoMeta\nclass Base(DeclarativeBaseNoMeta): ...\n",
  };
  const model =
    "from base import Base\nfrom sqlalchemy import Column\nclass ⎸«User»(Base):\n    id = Column()\n";
  asks("a model that names its table", /name of the table/, { ...orm, "main.py": model });
  test("not a model whose table has a name of its own", () =>
    expect(plan({ ...orm, "main.py": `${model}    __tablename__ = "u"\n` }, "Client").doubts).toEqual([]));
  asks("a model of Django's", /migrations/, {
    "site/django/__init__.py": "",
    "site/django/db/__init__.py": "",
    "site/django/db/models/__init__.py": "from .base import Model\n",
    "site/django/db/models/base.py": "class ModelBase(type): ...\nclass Model(metaclass=ModelBase): ...\n",
    "main.py": "from django.db import models\nclass ⎸«User»(models.Model): ...\n",
  });
  const colour = "import enum\nclass Colour(enum.Enum):\n    ⎸RED = 1\n";
  asks("a member of an enum that a column keeps by name", /key in data/, {
    ...orm,
    "main.py": `from base import Base\n${colour}class Car(Base):\n    paint: Mapped[«Colour»]\n`,
  });
  test("not one that a model keeps by value", () => {
    const main = `from pydantic import BaseModel\n${colour}class Car(BaseModel):\n    paint: Colour\n`;
    expect(plan({ ...pydantic, "main.py": main }, "CRIMSON").doubts).toEqual([]);
  });
  asks("a parameter of an old validator", /validator/, {
    ...pydantic,
    "main.py": 'from pydantic import validator\n@validator("a")\ndef check(cls, a, ⎸«values»): ...\n',
  });
  asks("a command of Django's", /Django looks/, {
    "shop/management/commands/sync.py": "import django\nclass ⎸«Command»: ...\n",
  });
  asks("a factory of Flask's", /`flask` command/, "import flask\ndef ⎸«create_app»(): ...\n");
  asks("a parameter of a view", /route/, {
    ...site,
    "views.py": "def show(request, ⎸key): ...\n",
    "main.py": 'import views, web\nweb.link("users/<int:«key»>/", views.show)\nprint("<key>")\n',
  });
  asks("a parameter of a method of one", /route/, {
    ...site,
    "main.py":
      'import web\nclass A(web.View):\n    def post(self, ⎸key): ...\ndef urls(): web.link("(?P<«key»>.+)", A)\n',
  });
  asks("a parameter of a receiver", /may pass the parameter/, {
    ...site,
    "main.py": "import web\ndef saved(sender, ⎸«instance», **rest): ...\nweb.link(saved)\n",
  });
  goesThrough(
    "a parameter of a plain callback",
    "import re\ndef up(⎸found): return found[0].upper()\nprint(re.sub('a', up, 'ab'))\n",
  );
  asks(
    "a parameter of a constructor that a library calls",
    /may pass the parameter/,
    'import argparse\nclass A(argparse.Action):\n    def __init__(self, ⎸«dest», **rest): ...\nargparse.ArgumentParser().add_argument("-a", action=A)\n',
  );
  asks("a hook of a class that a setting names", /may call/, {
    "site/web.py": 'def run(layer): return getattr(layer, "on_error", None)\n',
    "layers.py": "class Guard:\n    def ⎸on_error(self): ...\n",
    "main.py": 'import web\nLAYERS = ["layers.«Guard»"]\n',
  });
  const testCase = "import unittest\nclass Checks(unittest.TestCase):\n    def ⎸«test_a»(self): ...\n";
  asks("a test that would lose its prefix", /test runner/, testCase);
  asks("a class of tests that would", /test runner/, { "test_a.py": "class ⎸«TestA»: ...\n" });
  goesThrough("a test that keeps it", testCase, "test_b");
  asks(
    "a method of a mapping that is spread",
    /goes to installed/,
    "class M:\n    def ⎸keys(self): return []\nprint({**«M()»})\n",
  );
  asks(
    "a method of what is in an argument",
    /goes to installed/,
    "import select\nclass S:\n    def ⎸fileno(self): return 0\nselect.select([«S()»], [], [], 0)\n",
  );
  asks(
    "a method that only a library can call",
    /goes to installed/,
    "import importlib, sys\nclass Finder:\n    def ⎸find_spec(self, *rest): ...\nsys.meta_path.append(«Finder()»)\n",
  );
  asks("a private one, of what is put into a library's object", /goes to installed/, {
    "site/web.py": "class Reply:\n    def _fill(self): ...\n",
    "main.py": "import web\nclass Tap:\n    def ⎸_fill(self): ...\nweb.Reply().body = «Tap()»\n",
  });
  const typer = { "site/typer.py": "class Typer:\n    def command(self): return lambda f: f\n" };
  asks("an option of a command", /typer/, {
    ...typer,
    "main.py": "import typer\napp = typer.Typer()\n@app.command()\ndef go(⎸«fast»: bool = False): ...\n",
  });
  asks("a command", /command line/, {
    ...typer,
    "main.py": "import typer\napp = typer.Typer()\n@app.command()\ndef ⎸«go»(): ...\n",
  });
});

describe("what belongs together", () => {
  goesThrough("a function, and its wrapped namesake in a package's `__init__.py`", {
    "shop/core.py": "def ⎸load(): ...\n",
    "shop/__init__.py": "from functools import cache\nfrom . import core\nload = cache(core.load)\n",
    "main.py": "import shop\nprint(shop.load(), shop.load.__name__ in dir(shop))\n",
  });
  goesThrough(
    "the parameters of both constructors",
    'class Length(float):\n    def __new__(cls, value, unit="m"): return super().__new__(cls, value)\n    def __init__(self, value, ⎸unit="m"): self.u = unit\nprint(Length(2, unit="cm").u)\n',
  );
  goesThrough(
    "a key that is passed on",
    'from typing import TypedDict, Unpack\nclass Options(TypedDict):\n    ⎸title: str\ndef draw(title=""): return title\ndef show(**options: Unpack[Options]): return draw(**options)\nprint(show(title="a"))\n',
  );
  goesThrough(
    "a key and the parameter that it is spread into",
    'from typing import TypedDict\nclass Options(TypedDict):\n    ⎸title: str\ndef draw(title): return title\noptions: Options = {"title": "a"}\nprint(draw(**options))\n',
  );
  goesThrough(
    "the parameters of a generic function and of what is registered with it",
    "from functools import singledispatch\n@singledispatch\ndef show(x, ⎸depth=0): return depth\n@show.register\ndef _(x: int, depth=0): return -depth\nprint(show(1, depth=2), show('a', depth=2))\n",
  );
  goesThrough("a class, and its stub in another module", {
    "shop/__init__.py": "from ._core import Cart\n",
    "shop/__init__.pyi": "from .types import Cart as Cart\n",
    "shop/types.pyi": "class Cart:\n    size: int\n",
    "shop/_core.py": "class Cart:\n    ⎸size = 1\n",
    "main.py": "from shop import Cart\nprint(Cart().size)\n",
  });
  goesThrough(
    "a field of a C structure",
    'import ctypes\nclass P(ctypes.Structure):\n    _fields_ = [("x", ctypes.c_int)]\nprint(P(3).⎸x)\n',
  );
  goesThrough(
    "an attribute that a metaclass sets",
    "class Meta(type):\n    def __init__(cls, name, *rest): cls.table = name\nclass Model(metaclass=Meta):\n    ⎸table: str\n    def show(self): return self.table\nprint(Model().show())\n",
  );
  goesThrough(
    "the other side of a comparison",
    "class A:\n    ⎸size = 1\n    def __eq__(self, other): return self.size == other.size\nclass B:\n    size = 2\n    def __lt__(self, other: object): return self.size < other.size\nprint(A() == A(), B() < B())\n",
  );
  test("a private field of attrs and its keyword", () => {
    const { project, doubts, sure } = plan(
      "import attrs\n@attrs.define\nclass A:\n    ⎸_token: str\nA(token='a')._token\ndict(token=1)\ndef f(api): api.get(token=1)\n",
      "_secret",
    );
    project.apply(sure);
    expect([doubts, project.read("main.py")]).toEqual([
      [],
      expect.stringContaining("_secret: str\nA(secret='a')._secret\ndict(token=1)"),
    ]);
  });
});
