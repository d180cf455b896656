/**
 * Which axes a call makes depends on its arguments' values, so the source leaves it untyped and the stubs say
 * `Any`. A grid of axes is a NumPy array that has what one index gives, a row or an axes, as its `contents`.
 */

import type { Subscript } from "@pylair/parser";
import type { Declaration } from "../binding/declaration.ts";
import { lastName } from "../binding/syntax.ts";
import { matchArguments } from "../calls/arguments.ts";
import { optionalKeyword } from "../calls/forwarding.ts";
import type { Signature } from "../calls/signatures.ts";
import { attributeOf } from "../classes/attributes.ts";
import { lookupOrder, ownMember, ownMemberNames } from "../classes/members.ts";
import { entryOf } from "../evaluation/collections.ts";
import { force } from "../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../evaluation/standard-types.ts";
import { atMost, mapUnion, union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { libraryClass } from "../modules/library-class.ts";
import {
  type Argument,
  type FunctionType,
  type InstanceType,
  instanceOf,
  type Literal,
  type Receiver,
  stringValue,
  type Type,
  UNKNOWN,
} from "../types/type.ts";
import type { Framework, FrameworkCall, Keyword, StringPlace, Vocabulary } from "./framework.ts";

export const matplotlib: Framework = {
  packages: ["matplotlib", "numpy"],
  result,
  item,
  field,
  descriptor,
  keywords,
  vocabulary,
  delegates: { "matplotlib.spines.SpinesProxy": "matplotlib.spines.Spine" },
};

const AXES = "matplotlib.axes.Axes";
const FIGURE = "matplotlib.figure.Figure";
const BAR = "matplotlib.patches.Rectangle";
const SPINE = "matplotlib.spines.Spine";
const PROJECTIONS = new Map([
  ["rectilinear", AXES],
  ["3d", "mpl_toolkits.mplot3d.Axes3D"],
  ["polar", "matplotlib.projections.polar.PolarAxes"],
]);
const MAKES_AXES = /^(add_subplot|add_axes|subplot|subplot2grid|axes|inset_axes|gca|twin[xy])$/;
/** The artist whose properties a function takes as keywords. */
const ARTISTS: readonly (readonly [RegExp, string])[] = [
  [/^(plot|step|loglog|semilog[xy]|errorbar|ax[hv]?line|grid|Line2D)$/, "lines.Line2D"],
  [/^(text|annotate|(set_|sup)?(title|[xyz]label)|_?(set_)?[xyz]?tick(label)?s|Text)$/, "text.Text"],
  [/^(barh?|hist|ax[hv]span)$/, "patches.Rectangle"],
  [/^(scatter|fill_betweenx?)$/, "collections.Collection"],
];

/** The artists that a function gives a list of, or that a list of an axes holds. */
const LISTS: readonly (readonly [RegExp, string])[] = [
  [/^(plot|step|loglog|semilog[xy]|(get_)?lines|get_[xy]?(grid|tick)lines)$/, "lines.Line2D"],
  [/^(_?[gs]et_[xyz]?(m(aj|in)or)?ticklabels|(get_)?texts|bar_label)$/, "text.Text"],
  [/^(get_)?patches$/, "patches.Rectangle"],
  [/^(get_)?images$/, "image.AxesImage"],
  [/^collections$/, "collections.Collection"],
];

const installed = (ev: Evaluator, near: SourceFile, dotted: string): Type =>
  instanceOf(libraryClass(ev, near, dotted));

function arrayOf(ev: Evaluator, near: SourceFile, contents: Type, name = "ndarray"): Type {
  const array = installed(ev, near, `numpy.${name}`);
  return array.kind === "instance" ? { ...array, contents } : array;
}

const isGrid = (type: Type | undefined): type is InstanceType =>
  type?.kind === "instance" &&
  type.contents !== undefined &&
  type.cls.scope.file.moduleName.startsWith("numpy");

const isTyped = ({ scope: { node } }: FunctionType): boolean =>
  node.kind === "FunctionDef" && node.returns !== undefined;

const axesIn = (ev: Evaluator, type: Type): Type =>
  mapUnion(type, (member) => (isGrid(member) ? axesIn(ev, force(ev, member.contents)) : member));

/** An axes, a row or a grid, where the numbers are not known. */
function anyShape(ev: Evaluator, near: SourceFile, axes: Type): Type {
  return union([axes, arrayOf(ev, near, union([axes, arrayOf(ev, near, axes)]))]);
}

function axesFor(ev: Evaluator, near: SourceFile, args: readonly Argument[]): Type {
  const options = force(ev, args.find(({ name }) => name === "subplot_kw")?.value);
  const option = (name: string): Type | undefined => {
    const value =
      args.find((argument) => argument.name === name)?.value ??
      (options.kind === "instance" ? entryOf(options, name) : undefined);
    return value && force(ev, value);
  };
  const [projection, polar] = [option("projection"), option("polar")];
  const isPolar = polar?.kind === "instance" && polar.literal === true;
  const name = PROJECTIONS.get(
    projection ? (stringValue(projection) ?? "") : isPolar ? "polar" : "rectilinear",
  );
  // Other packages add projections with axes of their own.
  return name ? installed(ev, near, name) : union([installed(ev, near, AXES), UNKNOWN]);
}

function gridFor(
  ev: Evaluator,
  { scope, receiver }: FunctionType,
  args: readonly Argument[],
  axes: Type,
): Type {
  const { file } = scope;
  const parameters = ["nrows", "ncols", "squeeze"].map((name) => ({
    ...optionalKeyword(name, UNKNOWN),
    category: "ordinary" as const,
  }));
  const { pairs } = matchArguments(parameters, args);
  const isOpen =
    args.some(({ unpack }) => unpack) ||
    (receiver?.kind === "instance" && /GridSpec/.test(receiver.cls.name));
  const [rows, columns, squeeze] = parameters.map((parameter): Literal | undefined => {
    const given = pairs.find((pair) => pair.parameter === parameter);
    const type = force(ev, given?.argument.value);
    return given || isOpen ? (type.kind === "instance" ? type.literal : undefined) : 1;
  });
  const row = arrayOf(ev, file, axes);
  if (squeeze === false) return arrayOf(ev, file, row);
  if (rows === undefined || columns === undefined) return anyShape(ev, file, axes);
  return rows === 1 && columns === 1 ? axes : rows === 1 || columns === 1 ? row : arrayOf(ev, file, row);
}

function gridResult(ev: Evaluator, grid: InstanceType, name: string): Type | undefined {
  const { file } = grid.cls.scope;
  const element = force(ev, grid.contents);
  if (name === "__iter__") return standardInstance(ev, "typing.Iterator", [element]);
  if (name === "__next__") return element;
  if (name === "flat") return arrayOf(ev, file, axesIn(ev, grid), "flatiter");
  if (name === "flatten" || name === "ravel") return arrayOf(ev, file, axesIn(ev, grid));
  if (name === "tolist") return standardInstance(ev, "list", [element]);
  if (name === "reshape" || name === "squeeze")
    return arrayOf(ev, file, anyShape(ev, file, axesIn(ev, grid)));
  return /^(T|transpose|copy)$/.test(name) ? grid : undefined;
}

function spinesResult(ev: Evaluator, { cls }: InstanceType, name: string): Type | undefined {
  const spine = installed(ev, cls.scope.file, SPINE);
  if (name === "values") return standardInstance(ev, "typing.ValuesView", [spine]);
  if (name === "items") return standardInstance(ev, "typing.ItemsView", [standardInstance(ev, "str"), spine]);
  return name === "__getattr__" ? spine : undefined;
}

function result(ev: Evaluator, { callee, args }: FrameworkCall): Type | undefined {
  if (callee.kind !== "function") return undefined;
  const { receiver, scope } = callee;
  const { file } = scope;
  const name = scope.declaration?.name ?? "";
  if (receiver?.kind === "instance" && receiver.cls.name === "Spines")
    return spinesResult(ev, receiver, name);
  if (name === "__iter__" && receiver?.kind === "instance" && receiver.cls.name === "BarContainer")
    return standardInstance(ev, "typing.Iterator", [installed(ev, receiver.cls.scope.file, BAR)]);
  // `np.ravel(grid)` is `grid.ravel()`.
  const array =
    receiver ?? (/^(ravel|reshape|squeeze|transpose)$/.test(name) ? force(ev, args[0]?.value) : undefined);
  if (isGrid(array)) return gridResult(ev, array, name);
  if (!file.moduleName.startsWith("matplotlib.")) return undefined;
  const withFigure = (axes: Type): Type =>
    receiver ? axes : tupleOf(ev, [installed(ev, file, FIGURE), axes]);
  if (name === "subplots") return withFigure(gridFor(ev, callee, args, axesFor(ev, file, args)));
  if (name === "subfigures")
    return gridFor(ev, callee, args, installed(ev, file, "matplotlib.figure.SubFigure"));
  if (name === "subplot_mosaic")
    return withFigure(standardInstance(ev, "dict", [standardInstance(ev, "str"), axesFor(ev, file, args)]));
  const [, listed] = (isTyped(callee) ? undefined : LISTS.find(([names]) => names.test(name))) ?? [];
  if (listed)
    return standardInstance(ev, "list", [atMost(installed(ev, file, `matplotlib.${listed}`), "likely")]);
  if (/^sup(title|[xy]label)$/.test(name)) return installed(ev, file, "matplotlib.text.Text");
  if (!receiver && /^(figure|gcf)$/.test(name)) return installed(ev, file, FIGURE);
  if (/^(get_)?axes$/.test(name) && file.moduleName === "matplotlib.figure")
    return standardInstance(ev, "list", [installed(ev, file, AXES)]);
  // An artist's `axes` is a property, which makes nothing.
  return MAKES_AXES.test(name) && !(name === "axes" && receiver) ? axesFor(ev, file, args) : undefined;
}

/** In the source, an artist's figure and a figure's canvas are only ever seen to be set to a placeholder. */
function field(ev: Evaluator, { name, scope: { file } }: Declaration): Type | undefined {
  if (file.isStub) return undefined;
  if (name === "canvas" && file.moduleName === "matplotlib.figure")
    // Each back end has its own subclass.
    return union([installed(ev, file, "matplotlib.backend_bases.FigureCanvasBase"), UNKNOWN]);
  return name === "figure" && file.moduleName === "matplotlib.artist"
    ? installed(ev, file, FIGURE)
    : undefined;
}

/** An axes gets `set_xticks` and its like from a placeholder that names an axis and one of its methods. */
function descriptor(
  ev: Evaluator,
  { cls, construction = [] }: InstanceType,
  owner: Receiver,
): Type | undefined {
  if (cls.name !== "_axis_method_wrapper" || owner.kind !== "instance") return undefined;
  const method = stringValue(force(ev, construction[1]?.value));
  const axis = installed(ev, cls.scope.file, "matplotlib.axis.XAxis");
  ev.lower("likely");
  return method ? attributeOf(ev, axis, method) : undefined;
}

function item(ev: Evaluator, base: InstanceType, { slice }: Subscript): Type | undefined {
  const { file } = base.cls.scope;
  if (base.cls.name === "Spines")
    return installed(ev, file, slice.kind === "List" || slice.kind === "Slice" ? `${SPINE}sProxy` : SPINE);
  if (base.cls.name === "BarContainer" && slice.kind !== "Slice") return installed(ev, file, BAR);
  if (!isGrid(base)) return undefined;
  const keys = slice.kind === "Tuple" ? slice.elts : [slice];
  // A slice keeps its dimension.
  return keys
    .filter(({ kind }) => kind !== "Slice" && kind !== "List")
    .reduce<Type>(
      (type) => mapUnion(type, (member) => (isGrid(member) ? force(ev, member.contents) : member)),
      base,
    );
}

function keywords(ev: Evaluator, { name, function: callee }: Signature): Keyword[] {
  const file = callee?.scope.file;
  const [, dotted] =
    (file?.moduleName.startsWith("matplotlib.") && ARTISTS.find(([names]) => names.test(name))) || [];
  const own = name === "set" && callee?.receiver?.kind === "instance" ? callee.receiver.cls : undefined;
  const artist = file && dotted ? libraryClass(ev, file, `matplotlib.${dotted}`) : own;
  return (artist ? lookupOrder(ev, artist) : []).flatMap((cls) =>
    ownMemberNames(cls)
      .filter((member) => member.startsWith("set_"))
      .map((setter) =>
        optionalKeyword(setter.slice("set_".length), UNKNOWN, ownMember(cls, setter)?.declarations[0]),
      ),
  );
}

function vocabulary(_: Evaluator, { holders }: StringPlace): Vocabulary | undefined {
  const indexed = holders.find(({ kind }) => kind !== "List");
  return indexed?.kind === "Subscript" && lastName(indexed.value) === "spines"
    ? { kind: "names", names: ["left", "right", "top", "bottom"].map((name) => ({ name })) }
    : undefined;
}
