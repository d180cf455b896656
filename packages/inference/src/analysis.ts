import type { Call, Expression, InterpolatedString, Pattern, Range, StringLiteral } from "@pylair/parser";
import type {
  ClassDeclaration,
  Declaration,
  FunctionDeclaration,
  ImportDeclaration,
  ParameterDeclaration,
} from "./binding/declaration.ts";
import { bodyOf, type Scope } from "./binding/scope.ts";
import { scopeAt, scopeAtCursor } from "./binding/scope-at.ts";
import type { FoundDocs } from "./binding/written-docs.ts";
import { argumentsOf, solveArguments } from "./calls/arguments.ts";
import { undecorated } from "./calls/decorators.ts";
import { forwardedKeywords, keywordTarget } from "./calls/forwarding.ts";
import { signaturesAt } from "./calls/passed-on.ts";
import { returnOutsideCall } from "./calls/returns.ts";
import { functionSignature, type Signature, signaturesOf } from "./calls/signatures.ts";
import { Solver } from "./calls/solver.ts";
import { attachedToVariable } from "./classes/attached.ts";
import { attributeOf } from "./classes/attributes.ts";
import { commonMemberNames, isCommonMember } from "./classes/common.ts";
import { isEnum } from "./classes/enums.ts";
import { hierarchyOf } from "./classes/hierarchy.ts";
import { isTypedDict, keywordOfField, typedDictFields } from "./classes/records.ts";
import { sourceOf, stubOf } from "./classes/stub-source.ts";
import { subclassesIn } from "./classes/subclasses.ts";
import { annotationType } from "./evaluation/annotations.ts";
import { isNamespace } from "./evaluation/collections.ts";
import { contextIn } from "./evaluation/context.ts";
import { typeOfDefinitions } from "./evaluation/declarations.ts";
import { expectedType } from "./evaluation/expected.ts";
import { definitionsOfName, typeForReader } from "./evaluation/names.ts";
import { force } from "./evaluation/slots.ts";
import { atMost, orUnknown } from "./evaluation/union.ts";
import { type Evaluator, RequestResults } from "./evaluator.ts";
import type { SourceFile } from "./files/source-file.ts";
import { contractOf, hasImportGuard, isSerialized, providerOf, providersFor } from "./frameworks/dispatch.ts";
import type { Keyword, Named, NameInString } from "./frameworks/framework.ts";
import type { EntryKind } from "./host.ts";
import { type ExportList, exportList } from "./modules/exports.ts";
import { type Definition, follow, followUntil, importedBy, resolveModule } from "./modules/imports.ts";
import type { Module } from "./modules/module.ts";
import { modulesIn, submodulesOf } from "./modules/submodules.ts";
import { answerOf } from "./queries/answer.ts";
import { display } from "./queries/display.ts";
import { counterparts, docsOf } from "./queries/docs.ts";
import { guessedReference } from "./queries/guessed-reference.ts";
import { addGuesses } from "./queries/guesses.ts";
import { type ImpliedUse, impliedReferenceAt, impliedUses } from "./queries/implied.ts";
import { lookUpMember, type MemberLookup } from "./queries/look-up-member.ts";
import {
  addAssignedNearby,
  addAttached,
  addMembers,
  type Member,
  MemberList,
  namesInScope,
} from "./queries/members.ts";
import { entriesInString, fileInString } from "./queries/paths.ts";
import { filesUsing, siblingsUsing, wordOf } from "./queries/receiver-names.ts";
import { attributeDefinitions, type Reference, referenceAt } from "./queries/reference-at.ts";
import { choicesInString, namesInString, type StringChoices } from "./queries/strings.ts";
import type { Steps } from "./queries/survey/sources.ts";
import { Survey } from "./queries/survey/survey.ts";
import { type Answer, isVague, membersOf, type Slot, type Type, UNKNOWN } from "./types/type.ts";

/** A key of a typed dict or of a dict display. */
export interface DictKey {
  readonly name: string;
  readonly type: Slot;
  readonly declaration: Declaration | undefined;
}

export interface AnalysisOptions {
  /**
   * Searches the whole project for other assignments to each attribute and global that an answer rests on.
   * Without that, such an answer is only likely. It costs too much for a keystroke.
   */
  readonly isThorough?: boolean;
  /** Does without the evidence in other code, such as call sites. No answer that is sure needs any. */
  readonly skipsSearches?: boolean;
}

/**
 * The questions that one request can ask. Each has limits of its own, and they share what they work out.
 * An answer about a type is no surer than that type says it is. For a part that was taken out of a type,
 * such as a type argument, the caller has to allow for the whole.
 */
export class Analysis {
  readonly #ev: Evaluator;
  readonly #results: RequestResults;
  /** An answer that met a limit is the dearest kind, and the evaluator keeps it for one question only. */
  readonly #answers = new Map<Expression, Answer>();

  /** Use `Program.analyze`. */
  constructor(ev: Evaluator, { isThorough, skipsSearches }: AnalysisOptions = {}) {
    this.#ev = ev;
    this.#results = new RequestResults(isThorough, skipsSearches);
  }

  /** Another analysis for the same request, with other options. */
  with(options: AnalysisOptions): Analysis {
    return new Analysis(this.#ev, options);
  }

  /**
   * Reads the project, in steps, for the questions that are about all of it. Undefined if it is too large. With
   * `mayBeOld`, a large project's closed files are taken as the last survey found them.
   */
  survey({ mayBeOld = false } = {}): Steps<Survey | undefined> {
    return Survey.of(this.#ev, mayBeOld);
  }

  #ask(): Evaluator {
    this.#ev.beginQuestion(this.#results);
    return this.#ev;
  }

  #answer(compute: (ev: Evaluator) => Type): Answer {
    const ev = this.#ask();
    return answerOf(ev, () => compute(ev));
  }

  // Files and modules

  file(path: string): SourceFile | undefined {
    return this.#ev.files.file(path);
  }

  /** A file's text, open or on disk. Unlike `file`, this keeps nothing in memory. */
  readText(path: string): string | undefined {
    const { files } = this.#ev;
    return files.openTexts.get(files.ownPathOf(path)) ?? files.host.readFile(path);
  }

  /** Every project file that may contain `word`, by the disk as it is now. It may list too many, never too few. */
  pathsMentioning(word: string): string[] {
    return this.#ev.words.all(word, "anywhere");
  }

  /** Every project file that may define `word`, by `def`, `class`, assignment or annotation. */
  pathsDefining(word: string): string[] {
    return this.#ev.words.all(word, "defined");
  }

  /** The module of this name, such as `os.path` or `..models`, as `importer` would find it. */
  module(name: string, importer?: SourceFile): Module | undefined {
    const dotted = name.replace(/^\.+/, "");
    const parts = dotted === "" ? [] : dotted.split(".");
    return importer
      ? resolveModule(this.#ask(), importer, name.length - dotted.length, parts)
      : this.#ev.resolver.absolute(parts, undefined);
  }

  /** The names of a package's submodules, or with none the top-level modules that `importer` can import. */
  moduleNames(parent: Module | undefined, importer?: SourceFile): string[] {
    return [
      ...(parent ? this.#ev.resolver.submoduleNames(parent) : this.#ev.resolver.topLevelNames(importer)),
    ];
  }

  /** The modules directly below a package, or in a folder, that have Python code or a stub. */
  modulesIn(place: Module | string): Module[] {
    return typeof place === "string" ? modulesIn(this.#ask(), place) : submodulesOf(this.#ask(), place);
  }

  /** The file's `__all__`, if it has one. */
  exportList(file: SourceFile): ExportList | undefined {
    return exportList(this.#ask(), file);
  }

  // Names

  referenceAt(file: SourceFile, offset: number): Reference | undefined {
    return referenceAt(this.#ask(), file, offset);
  }

  /** What an attribute without definitions probably means, going by names. Never change code or report an error on it. */
  guessReference(file: SourceFile, reference: Reference): Reference | undefined {
    return guessedReference(this.#ask(), file, reference);
  }

  /** What the string or the operator at `offset` refers to, where `referenceAt` finds no name. */
  impliedReferenceAt(file: SourceFile, offset: number): Reference | undefined {
    return impliedReferenceAt(this.#ask(), file, offset);
  }

  /** The operators, calls and statements in a file that run a special method of this name. */
  impliedUses(file: SourceFile, method: string): ImpliedUse[] {
    return impliedUses(() => this.#ask(), file, method);
  }

  /** What a bare name means in `scope`. Imports are not followed. */
  lookUp(name: string, scope: Scope): readonly Definition[] {
    return definitionsOfName(this.#ask(), name, scope);
  }

  /** The names that can be written at the cursor. */
  namesAt(file: SourceFile, offset: number): Member[] {
    return namesInScope(this.#ask(), scopeAtCursor(file, offset));
  }

  /** Follows imports to the end, or to one that `stops` picks. One that leads nowhere gives nothing. */
  follow(
    definitions: readonly Definition[],
    stops?: (declaration: ImportDeclaration) => boolean,
  ): readonly Definition[] {
    return stops ? followUntil(this.#ask(), definitions, stops) : follow(this.#ask(), definitions);
  }

  /** One step of `follow`: what the import names, which may be another import. */
  importedBy(declaration: ImportDeclaration): readonly Definition[] {
    return importedBy(this.#ask(), declaration);
  }

  /** What a definition in a stub stands for in the source. Nothing if it is compiled, or in no stub. */
  sourceOf(definition: Definition): readonly Definition[] {
    return sourceOf(this.#ask(), definition);
  }

  /** What a stub says about a declaration in a source file. */
  stubOf(declaration: Declaration): readonly Declaration[] {
    return stubOf(this.#ask(), declaration);
  }

  /** The places that declare the same thing: in the source first, then in a stub. */
  counterparts(declaration: Declaration): Declaration[] {
    return counterparts(this.#ask(), declaration);
  }

  /** What is written about a definition itself, or assigned to its `__doc__`. Nothing is inherited. */
  docsOf(definition: Definition): FoundDocs | undefined {
    return docsOf(this.#ask(), definition);
  }

  // What frameworks add

  /** The function whose result a framework passes for a parameter, because of the parameter's name. */
  providerOf(parameter: ParameterDeclaration): FunctionDeclaration | undefined {
    return providerOf(this.#ask(), parameter);
  }

  /** The names by which a parameter of this function can ask a framework for a value. */
  providersFor(asker: FunctionDeclaration): Named[] {
    return providersFor(this.#ask(), asker);
  }

  /** @deprecated Use `providerOf`. */
  fixtureFor(parameter: ParameterDeclaration): FunctionDeclaration | undefined {
    return this.providerOf(parameter);
  }

  /** The names of the project's code that a framework reads in a string. */
  namesInString(file: SourceFile, literal: StringLiteral): NameInString[] {
    return namesInString(this.#ask(), file, literal);
  }

  /** What can be written at `offset` in a string that names an attribute, a module or something of a framework's. */
  choicesInString(file: SourceFile, literal: StringLiteral, offset: number): StringChoices | undefined {
    return choicesInString(this.#ask(), file, literal, offset);
  }

  /** The files and folders that can stand at `offset` in a string that is a path: after a slash, or at its start. */
  entriesInString(
    file: SourceFile,
    literal: StringLiteral | InterpolatedString,
    offset: number,
  ): Map<string, EntryKind> {
    return entriesInString(this.#ask(), file, literal, offset);
  }

  /** The path of the file that a string names, if there is such a file. */
  fileInString(file: SourceFile, literal: StringLiteral | InterpolatedString): string | undefined {
    return fileInString(this.#ask(), file, literal);
  }

  /** Why something outside the code relies on a declaration's name, as a sentence for the user. The frameworks of `users` are asked too. */
  contractOf(declaration: Declaration, users: readonly SourceFile[] = []): string | undefined {
    return contractOf(this.#ask(), declaration, users);
  }

  /** Whether a framework makes data with the names of the members of `cls`, as a declaration's type or result. */
  isSerialized(declaration: Declaration, cls: ClassDeclaration): boolean {
    return isSerialized(this.#ask(), declaration, cls);
  }

  /** Whether a stretch of code has a framework keep what follows from running where a module is missing. */
  hasImportGuard(file: SourceFile, range: Range): boolean {
    return hasImportGuard(file, range);
  }

  // Types

  typeOf(file: SourceFile, node: Expression): Answer {
    const type =
      this.#answers.get(node) ?? this.#answer((ev) => typeForReader(ev, node, scopeAt(file, node.start)));
    this.#answers.set(node, type);
    return type;
  }

  typeOfDefinitions(definitions: readonly Definition[]): Answer {
    return this.#answer((ev) => orUnknown(typeOfDefinitions(ev, definitions)));
  }

  /** The type that an annotation describes. */
  typeOfAnnotation(file: SourceFile, node: Expression): Answer {
    return this.#answer((ev) => annotationType(ev, node, contextIn(scopeAt(file, node.start))));
  }

  /** The type that the code around an expression wants it to have. */
  expectedType(file: SourceFile, node: Expression | Pattern): Answer {
    return this.#answer((ev) => atMost(expectedType(ev, file, node), "declared"));
  }

  /** What a function returns, with all that is known about its parameters. */
  returnType(declaration: FunctionDeclaration): Answer {
    return this.#answer((ev) => returnOutsideCall(ev, bodyOf(declaration)));
  }

  /** Works out a type that another holds. */
  force(slot: Slot): Answer {
    return this.#answer((ev) => orUnknown(force(ev, slot)));
  }

  /** A type as one would write it in an annotation. */
  display(slot: Slot): string {
    return display(this.#ask(), slot);
  }

  // Attributes

  members(type: Type): Member[] {
    const list = new MemberList();
    addMembers(this.#ask(), type, list);
    return [...list.byName.values()];
  }

  /** What can follow `receiver.`. Guesses come last, and only where the receiver's type is not fully known. */
  membersAfter(
    file: SourceFile,
    receiver: Expression,
    options: { readonly guesses: boolean; readonly private?: boolean },
  ): Member[] {
    const scope = scopeAt(file, receiver.start);
    const type = this.typeOf(file, receiver);
    const list = new MemberList();
    list.wantsPrivate = options.private ?? false;
    addMembers(this.#ask(), type, list);
    addAssignedNearby(receiver, scope, list);
    addAttached(attachedToVariable(this.#ask(), receiver, type, scope), list, 0);
    if (options.guesses) addGuesses(this.#ask(), receiver, type, scope, list);
    return [...list.byName.values()];
  }

  /** The texts of a few other files that show how the project uses a receiver of this name. Only an unknown one is worth a search. */
  textsUsing(file: SourceFile, receiver: Expression): string[] {
    const word = wordOf(receiver);
    if (word === undefined) return [];
    return isVague(this.typeOf(file, receiver))
      ? filesUsing(this.#ask(), file, word).map(({ text }) => text)
      : siblingsUsing(this.#ask(), file, word);
  }

  /** Whether a value of this type has an attribute, cannot have it, or may. */
  lookUpMember(receiver: Type, name: string): MemberLookup {
    return lookUpMember(this.#ask(), receiver, name);
  }

  /** Whether strings, lists, files or other values that any program has have an attribute of this name. */
  isCommonMember(name: string): boolean {
    return isCommonMember(this.#ask(), name);
  }

  /** The members of the commonest of those. */
  commonMemberNames(): string[] {
    return commonMemberNames(this.#ask());
  }

  attributeType(receiver: Type, name: string): Answer {
    return this.#answer((ev) => orUnknown(attributeOf(ev, receiver, name) ?? UNKNOWN));
  }

  /** The declarations of `receiver.name`. Imports are not followed. */
  attributeDefinitions(receiver: Type, name: string): Definition[] {
    return attributeDefinitions(this.#ask(), receiver, name);
  }

  dictKeys(type: Type): DictKey[] {
    const ev = this.#ask();
    return membersOf(type).flatMap((member): DictKey[] => {
      if (member.kind !== "instance" || isNamespace(ev, member)) return [];
      if (isTypedDict(ev, member.cls))
        return [...typedDictFields(ev, member)].map(([name, field]) => ({ name, ...field }));
      return [...(member.entries ?? [])].map(([name, value]) => ({
        name,
        type: value,
        declaration: undefined,
      }));
    });
  }

  // Calls

  /** Each way in which a value can be called. For a class these are its constructors. */
  signatures(type: Type): Signature[] {
    return signaturesOf(this.#ask(), type);
  }

  /** The same for one call. Where it is given a function and then that one's arguments, they are spelled out. */
  signaturesAt(file: SourceFile, call: Call): Signature[] {
    return signaturesAt(this.#ask(), call, contextIn(scopeAt(file, call.open)));
  }

  /** The signature of a `def` as it is written, with `self` and whatever its decorators do. */
  writtenSignature(declaration: FunctionDeclaration): Signature {
    return functionSignature(this.#ask(), { ...undecorated(declaration), overloads: undefined });
  }

  /** Whether a call's arguments suit a signature, both in number and in type. */
  accepts(signature: Signature, file: SourceFile, call: Call): boolean {
    const ev = this.#ask();
    const args = argumentsOf(call, contextIn(scopeAt(file, call.open)));
    return solveArguments(ev, signature.parameters, args, new Solver(ev), true).fits;
  }

  /**
   * The keywords that a signature's `**kwargs` stands for. There may be others. Some depend on the call, or are
   * listed only once their start is written, as `name`.
   */
  forwardedKeywords(signature: Signature, at?: { file: SourceFile; call: Call; name: string }): Keyword[] {
    const use = at && { node: at.call, context: contextIn(scopeAt(at.file, at.call.open)), name: at.name };
    return forwardedKeywords(this.#ask(), signature, use);
  }

  /** What gets the keywords of a call: its callee, or the argument that a call such as `partial` passes them to. */
  keywordTarget(file: SourceFile, call: Call): Expression {
    return keywordTarget(this.#ask(), file, call);
  }

  // Classes

  bases(cls: ClassDeclaration): ClassDeclaration[] {
    return hierarchyOf(this.#ask(), cls).bases.map((base) => base.cls);
  }

  /** The class and its ancestors, in lookup order. */
  mro(cls: ClassDeclaration): ClassDeclaration[] {
    return hierarchyOf(this.#ask(), cls).mro.map((ancestor) => ancestor.cls);
  }

  metaclassOf(cls: ClassDeclaration): ClassDeclaration | undefined {
    return hierarchyOf(this.#ask(), cls).metaclass;
  }

  /** The keyword by which the constructor that is made for a class would take a field of this name. */
  keywordOfField(cls: ClassDeclaration, field: string): string {
    return keywordOfField(this.#ask(), cls, field);
  }

  hasUnknownBase(cls: ClassDeclaration): boolean {
    return hierarchyOf(this.#ask(), cls).hasUnknownBase;
  }

  isProtocol(cls: ClassDeclaration): boolean {
    return hierarchyOf(this.#ask(), cls).isProtocol;
  }

  isEnum(cls: ClassDeclaration): boolean {
    return isEnum(this.#ask(), cls);
  }

  /** All of the project's classes that name `cls` as a base, and those in its own file. */
  subclasses(cls: ClassDeclaration): ClassDeclaration[] {
    const files = new Set([
      cls.scope.file,
      ...this.pathsMentioning(cls.name).flatMap((path) => this.file(path) ?? []),
    ]);
    return [...files].flatMap((file) => subclassesIn(this.#ask(), file, cls));
  }
}
