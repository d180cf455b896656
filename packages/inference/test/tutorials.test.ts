/** The first lines of each library's tutorial, against the current releases in a real virtual environment. */
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { Program } from "../src/index.ts";

/** For each library, a script, and after it expressions with names that must follow their dot. */
const tutorials = {
  numpy: [
    `import numpy as np
a = np.arange(15).reshape(3, 5)
rng = np.random.default_rng(1)`,
    {
      np: "array zeros linalg pi float64",
      a: "shape ndim dtype sum",
      "a.dtype": "name itemsize",
      "a.shape": "count",
      "np.array([2, 3, 4])": "dtype reshape",
      "np.zeros((3, 4))": "reshape",
      "np.linspace(0, 2, 9)": "mean",
      "(a + 1)": "sum",
      "(2 * a)": "sum",
      "(a @ a.T)": "trace",
      "(a > 3)": "any",
      "a[1:, :2]": "copy",
      "a.sum(axis=0)": "shape",
      "np.sin(a)": "shape",
      "np.concatenate([a, a])": "shape",
      "np.linalg.inv(a)": "shape",
      "np.linalg": "norm solve",
      rng: "normal integers",
      "rng.random((2, 3))": "shape",
    },
  ],
  pandas: [
    `import numpy as np
import pandas as pd
s = pd.Series([1, 3, np.nan])
dates = pd.date_range("20130101", periods=6)
df = pd.DataFrame({"A": [1.0], "B": ["x"]})`,
    {
      pd: "DataFrame read_csv concat",
      s: "mean value_counts str dt",
      "s.str": "lower contains",
      "s.dt": "year",
      dates: "strftime year",
      df: "head groupby loc plot",
      "df.head()": "describe",
      "df.columns": "tolist",
      "df.index": "name",
      "df.T": "columns",
      'df["A"]': "mean value_counts",
      'df[["A", "B"]]': "merge",
      'df[df["A"] > 0]': "merge",
      'df["B"].str': "upper",
      'df.loc[:, ["A"]]': "head",
      "df.iloc[0]": "head",
      'df.sort_values(by="B")': "head",
      "df.dropna()": "head",
      "df.describe()": "to_csv",
      'df.groupby("B")': "agg sum",
      'df.groupby("B").sum()': "head",
      'df.groupby("B")["A"]': "mean",
      "df.plot": "bar scatter",
      "df.to_numpy()": "shape",
      'pd.read_csv("f.csv")': "head",
      "pd.concat([df, df])": "head",
      "pd.merge(df, df)": "head",
      'pd.Timestamp("2013")': "year",
    },
  ],
  matplotlib: [
    `import matplotlib.pyplot as plt
fig, ax = plt.subplots()
_, axs = plt.subplots(2, 2)
(line,) = ax.plot([1, 2], [3, 4])`,
    {
      plt: "plot show figure",
      fig: "savefig suptitle",
      ax: "plot set_xlabel legend",
      "axs[0, 0]": "plot",
      line: "set_color",
      "ax.xaxis": "set_major_locator",
      "plt.figure().add_subplot()": "scatter",
      "plt.gca()": "set_title",
    },
  ],
  SQLAlchemy: [
    `from sqlalchemy import Column, ForeignKey, Integer, MetaData, String, Table, create_engine, select, text
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column, relationship, sessionmaker
engine = create_engine("sqlite://")
table = Table("t", MetaData(), Column("id", Integer))
class Base(DeclarativeBase): ...
class User(Base):
    name: Mapped[str] = mapped_column(String(30))
    addresses: Mapped[list["Address"]] = relationship()
class Address(Base):
    email: Mapped[str]
with engine.connect() as conn, Session(engine) as session:
    result = conn.execute(text("select 1"))`,
    {
      engine: "connect begin",
      conn: "execute commit",
      result: "all scalars",
      "table.c": "keys",
      "table.c.id": "desc",
      "Base.metadata": "create_all",
      "User.name": "in_ like",
      "User().name": "upper",
      "User().addresses[0]": "email",
      "select(User).where(User.name == 'a')": "order_by join",
      session: "add commit",
      "session.get(User, 1)": "name",
      "session.scalars(select(User)).one()": "addresses",
      "session.query(User).filter_by(name='a').first()": "name",
      "sessionmaker(engine)()": "add",
    },
  ],
  pydantic: [
    `from datetime import datetime
from pydantic import BaseModel, Field, PositiveInt, TypeAdapter, ValidationError
class User(BaseModel):
    id: int
    name: str = Field(default="a")
    signed_up: datetime | None
    tastes: dict[str, PositiveInt]
user = User(id=1)
try: ...
except ValidationError as error: ...`,
    {
      user: "id name model_dump",
      "user.signed_up": "year",
      "user.name": "upper",
      "user.tastes['a']": "bit_length",
      "user.model_dump()": "items",
      "User.model_validate({})": "tastes",
      "TypeAdapter(list[User]).validate_python([])[0]": "name",
      error: "errors",
    },
  ],
  Django: [
    `from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import models
from django.shortcuts import get_object_or_404
from django.utils import timezone
class Question(models.Model):
    text = models.CharField(max_length=200)
    published = models.DateTimeField("date published")
class Choice(models.Model):
    question = models.ForeignKey(Question, on_delete=models.CASCADE)
    votes = models.IntegerField(default=0)
q = Question.objects.get(pk=1)`,
    {
      models: "CharField Model CASCADE",
      Question: "objects DoesNotExist",
      "Question.objects": "all filter create",
      "Question.objects.filter(id=1).order_by('id')": "count first",
      "Question.objects.all()[0]": "text",
      "Question.objects.first()": "text",
      "[each for each in Question.objects.all()][0]": "text",
      q: "id pk save text choice_set",
      "q.text": "upper",
      "q.published": "year",
      "q.choice_set.create(votes=0)": "question question_id",
      "Choice().question": "published",
      "get_object_or_404(Question, pk=1)": "choice_set",
      "get_user_model().objects": "create_user filter",
      "timezone.now()": "year",
      settings: "DEBUG",
    },
  ],
};

let program: Program | undefined;

function programFor(python: string) {
  const lib = join(dirname(python), "../lib");
  const [version] = readdirSync(lib);
  const searchPaths = [{ path: join(lib, version, "site-packages"), kind: "library" }];
  program ??= new Program({ searchPaths, pythonMinor: Number(version.split(".")[1]) });
  return program;
}

describe.each(Object.entries(tutorials))("%s", (_, [script, expectations]) => {
  test.for(Object.entries(expectations))("%s", ([expression, names], context) => {
    const program = programFor(need(context, currentTool("python"), "run `npm test`, which makes it"));
    program.open("/project/main.py", `${script}\n${expression}\n`);
    const analysis = program.analyze();
    const file = analysis.file("/project/main.py");
    const type = analysis.typeOf(file, file.tree.body.at(-1).value);
    const offered = new Set(analysis.members(type).map(({ name }) => name));
    expect(
      names.split(" ").filter((name) => !offered.has(name)),
      analysis.display(type),
    ).toEqual([]);
  });
});
