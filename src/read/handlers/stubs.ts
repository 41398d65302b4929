// Finds the stubs in a file, however it is formatted: those of the built-in form, and those from a
// user's template whose mark still holds.
import type * as ast from "oxc-parser";
import type { HandlerImport, Outline, Stub } from "../../model/handlers.js";
import { isMark, markedSpans, plainSummary, summaryMark } from "../../model/stub-marks.js";

type Statement = ast.Directive | ast.Statement;

/** A function with a stub's signature. Its types are named as the file knows them. */
interface StubFunction {
  readonly node: ast.Function;
  readonly statement: Statement;
  readonly name: string;
  readonly ctx: Reference;
  readonly req: Reference;
  readonly res: Reference;
}

/** `Name`, or `Wrapper<Name>`. */
interface Reference {
  readonly name: string;
  readonly wrapper?: string;
}

/** A stub, with the text that it takes up and the imports that it uses. */
interface Found extends ast.Span {
  readonly stub: Stub;
  readonly names: readonly string[];
  readonly uses: readonly string[];
}

export function stubsIn(
  text: string,
  { program, comments, module }: ast.ParseResult,
  imports: readonly HandlerImport[],
): Pick<Outline, "signatures" | "stubs" | "onlyStubs"> {
  const code = program.body.filter(({ type }) => type !== "ImportDeclaration");
  const functions = code.flatMap((statement) => asStubFunction(statement) ?? []);
  const exported = module.staticExports.flatMap(({ entries }) => entries);
  const found: Found[] = [
    ...functions.flatMap((one) => asBuiltInStub(one, text, comments, imports) ?? []),
    ...markedSpans(text)
      .filter(({ written, actual }) => written === actual)
      .map((span): Found => {
        const own = exported.filter((entry) => isInside(entry, span));
        const names = own.flatMap(({ exportName }) => exportName.name ?? []);
        return { ...span, names, stub: { kind: "template" } };
      }),
  ];

  const used = new Set(found.flatMap(({ uses }) => uses));
  return {
    signatures: new Map(
      functions.flatMap((one) => signatureOf(one, imports).map((each) => [one.name, each])),
    ),
    stubs: new Map(found.flatMap(({ names, stub }) => names.map((name) => [name, stub]))),
    onlyStubs:
      !program.hashbang &&
      [...code, ...comments].every((piece) => found.some((one) => isInside(piece, one))) &&
      module.staticImports.every(({ entries }) => entries.length > 0) &&
      imports.every(({ local }) => used.has(local)),
  };
}

function isInside(inner: ast.Span, outer: ast.Span): boolean {
  return inner.start >= outer.start && inner.end <= outer.end;
}

/**
 * `export async function name(ctx: Context, req: Req): Promise<Res>`, where a stream makes the Req
 * an `AsyncIterable`, or the function a generator.
 */
function asStubFunction(statement: Statement): StubFunction | undefined {
  const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
  if (node?.type !== "FunctionDeclaration" || !node.id || !node.async || node.typeParameters) {
    return undefined;
  }
  const [ctx, req] = node.params.map((param) =>
    param.type === "Identifier" ? referenceIn(param.typeAnnotation?.typeAnnotation) : undefined,
  );
  const res = referenceIn(node.returnType?.typeAnnotation);
  if (node.params.length !== 2 || !ctx || ctx.wrapper || !req || !res) return undefined;
  const isStream = ({ wrapper = "AsyncIterable" }: Reference): boolean =>
    wrapper === "AsyncIterable";
  const fits = isStream(req) && (node.generator ? isStream(res) : res.wrapper === "Promise");
  return fits ? { node, statement, name: node.id.name, ctx, req, res } : undefined;
}

function referenceIn(type: ast.TSType | undefined): Reference | undefined {
  if (type?.type !== "TSTypeReference" || type.typeName.type !== "Identifier") return undefined;
  if (!type.typeArguments) return { name: type.typeName.name };
  const [argument, another] = type.typeArguments.params;
  const inner = another ? undefined : referenceIn(argument);
  return inner && !inner.wrapper ? { name: inner.name, wrapper: type.typeName.name } : undefined;
}

/** Empty unless both of its types are imported from a *.pb.ts file. */
function signatureOf(stub: StubFunction, imports: readonly HandlerImport[]): string[] {
  const [req, res] = [stub.req, stub.res].map(({ name, wrapper }) => {
    const type = imports.find(
      ({ local, specifier }) => local === name && /\.pb(?:\.\w+)?$/.test(specifier),
    );
    return type && (wrapper ? `${wrapper}<${type.imported}>` : type.imported);
  });
  return req && res ? [`(${req}): ${res}`] : [];
}

/** Its body is `throw notImplemented()`, and its only comments are a JSDoc and a mark. */
function asBuiltInStub(
  { node, statement, name, ...types }: StubFunction,
  text: string,
  comments: readonly ast.Comment[],
  imports: readonly HandlerImport[],
): Found | undefined {
  const importOf = (local: string | undefined): HandlerImport | undefined =>
    imports.find((one) => one.local === local);
  const [only, ...others] = node.body?.body ?? [];
  const thrown = importOf(others.length === 0 ? calleeThrownBy(only) : undefined);
  if (!only || thrown?.imported !== "notImplemented" || thrown.specifier !== "gfgen") {
    return undefined;
  }
  const params = node.params.map((one) => one.type === "Identifier" && !one.optional && one.name);
  const [ctx, req, res] = [types.ctx, types.req, types.res].map((one) => importOf(one.name));
  if (params.join() !== "ctx,req" || !ctx || !req || !res) return undefined;

  const doc = comments.findLast(({ end }) => end <= statement.start);
  const hasDoc =
    doc?.type === "Block" &&
    doc.value.startsWith("*") &&
    text.slice(doc.end, statement.start).trim() === "";
  const summary = hasDoc ? plainSummary(doc.value) : "";
  const inside = comments.filter((one) => isInside(one, statement));
  const [mark, another] = inside.map(({ start, end }) => text.slice(start, end).trimEnd());
  if (another || (mark && !isMark(mark))) return undefined;
  const state = !mark ? "missing" : mark === summaryMark(summary) ? "intact" : "broken";
  return {
    start: hasDoc ? doc.start : statement.start,
    end: statement.end,
    names: [name],
    uses: [thrown, ctx, req, res].map(({ local }) => local),
    stub: { kind: "built-in", summary, mark: state, bodyStart: only.start, ctx, req, res },
  };
}

/** The `name` of `throw name()`. */
function calleeThrownBy(statement: Statement | undefined): string | undefined {
  const call = statement?.type === "ThrowStatement" ? statement.argument : undefined;
  const callee =
    call?.type === "CallExpression" && call.arguments.length === 0 ? call.callee : undefined;
  return callee?.type === "Identifier" ? callee.name : undefined;
}
