// Tells untouched stubs from code that a person wrote, however either is formatted.
import type * as ast from "oxc-parser";
import type { Position } from "../../model/diagnostic.js";
import type { ImportedName, Outline } from "../../model/handlers.js";
import { spanIn } from "../typescript/module-scope.js";

/** A function with a stub's signature. */
interface Stub {
  readonly statement: ast.Span;
  readonly name: string;
  /** Undefined unless both of its types are imported from a generated file. */
  readonly signature: string | undefined;
  /** The imported names that it uses. Undefined if its body is not a stub's. */
  readonly uses: readonly string[] | undefined;
}

export function outlineOf(
  file: string,
  text: string,
  parsed: ast.ParseResult,
  imports: readonly ImportedName[],
): Outline {
  const { program, comments } = parsed;
  const names = new Map<string, Position>();
  for (const id of program.body.flatMap(boundNames)) names.set(id.name, spanIn(file, id));

  const code = program.body.filter((statement) => statement.type !== "ImportDeclaration");
  const functions = code.flatMap((statement) => asStub(statement, imports) ?? []);
  const stubs = functions.filter(
    ({ statement, uses }) =>
      uses && !comments.some(({ start }) => start > statement.start && start < statement.end),
  );
  const summaryOf = ({ statement }: Stub): string =>
    comments
      .find((comment) => isSummaryOf(statement, comment, text))
      ?.value.slice(1)
      .trim() ?? "";
  const used = new Set(stubs.flatMap(({ uses }) => uses ?? []));
  const onlyStubs =
    stubs.length === code.length &&
    comments.every((comment) =>
      stubs.some(({ statement }) => isSummaryOf(statement, comment, text)),
    ) &&
    program.body.every(
      (statement) => statement.type !== "ImportDeclaration" || statement.specifiers.length > 0,
    ) &&
    imports.every(({ local }) => used.has(local));

  return {
    names,
    signatures: new Map(
      functions.flatMap(({ name, signature }) => (signature ? [[name, signature]] : [])),
    ),
    stubs: new Map(stubs.map((stub) => [stub.name, summaryOf(stub)])),
    onlyStubs,
    importsEnd: importsEnd(text, parsed),
  };
}

/**
 * `export async function name(ctx: Context, req: Req): Promise<Res> { throw notImplemented(); }`,
 * where a stream makes the Req an `AsyncIterable`, or the function a generator.
 */
function asStub(
  statement: ast.Directive | ast.Statement,
  imports: readonly ImportedName[],
): Stub | undefined {
  const fn = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
  if (fn?.type !== "FunctionDeclaration" || !fn.id || !fn.async || fn.typeParameters) {
    return undefined;
  }
  const params = fn.params.map((param) => (param.type === "Identifier" ? param : undefined));
  const [ctx, req] = params.map((param) => referenceIn(param?.typeAnnotation?.typeAnnotation));
  const res = referenceIn(fn.returnType?.typeAnnotation);
  if (params.length !== 2 || !ctx || ctx.wrapper || !req || !res) return undefined;
  if (
    fn.generator ? (res.wrapper ?? "AsyncIterable") !== "AsyncIterable" : res.wrapper !== "Promise"
  ) {
    return undefined;
  }
  if (req.wrapper && req.wrapper !== "AsyncIterable") return undefined;

  const [reqType, resType] = [req, res].map(({ name, wrapper }) => {
    const type = imports.find(
      ({ local, specifier }) => local === name && /\.pb(?:\.\w+)?$/.test(specifier),
    );
    return type && (wrapper ? `${wrapper}<${type.imported}>` : type.imported);
  });
  const thrown = notImplementedIn(fn, imports);
  const keepsNames = params.map((param) => param?.name).join() === "ctx,req";
  return {
    statement,
    name: fn.id.name,
    signature: reqType && resType && `(${reqType}): ${resType}`,
    uses: thrown && keepsNames ? [thrown, ctx.name, req.name, res.name] : undefined,
  };
}

/** What the file calls `notImplemented`, if throwing that is all that the function does. */
function notImplementedIn(fn: ast.Function, imports: readonly ImportedName[]): string | undefined {
  const [only, ...others] = fn.body?.body ?? [];
  const call = only?.type === "ThrowStatement" && others.length === 0 ? only.argument : undefined;
  const callee =
    call?.type === "CallExpression" && call.arguments.length === 0 ? call.callee : undefined;
  const thrown = imports.find(
    ({ local }) => callee?.type === "Identifier" && local === callee.name,
  );
  return thrown?.imported === "notImplemented" && thrown.specifier === "gfgen"
    ? thrown.local
    : undefined;
}

/** `Name`, or `Wrapper<Name>`. */
function referenceIn(type: ast.TSType | undefined): { name: string; wrapper?: string } | undefined {
  if (type?.type !== "TSTypeReference" || type.typeName.type !== "Identifier") return undefined;
  if (!type.typeArguments) return { name: type.typeName.name };
  const inner = referenceIn(type.typeArguments.params[0]);
  return inner && !inner.wrapper ? { name: inner.name, wrapper: type.typeName.name } : undefined;
}

/** A stub is written with one line of JSDoc at most. Any other comment is the user's. */
function isSummaryOf(stub: ast.Span, { type, value, end }: ast.Comment, text: string): boolean {
  const isOneLine = type === "Block" && /^\*[^\n]*$/.test(value);
  return isOneLine && end <= stub.start && text.slice(end, stub.start).trim() === "";
}

function boundNames(node: ast.Node | null): ast.BindingIdentifier[] {
  switch (node?.type) {
    case "Identifier":
      return [node as ast.BindingIdentifier];
    case "ImportDeclaration":
      return node.specifiers.map(({ local }) => local);
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      return node.declaration?.type === "Identifier" ? [] : boundNames(node.declaration);
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => boundNames(id));
    case "ObjectPattern":
      return node.properties.flatMap((one) =>
        boundNames(one.type === "Property" ? one.value : one),
      );
    case "ArrayPattern":
      return node.elements.flatMap(boundNames);
    case "AssignmentPattern":
      return boundNames(node.left);
    case "RestElement":
      return boundNames(node.argument);
    default:
      return node && "id" in node ? boundNames(node.id) : [];
  }
}

/** After the imports and directives that open the file; with none, the top, below any shebang. */
function importsEnd(text: string, { program, comments }: ast.ParseResult): number {
  const opens = (statement: ast.Directive | ast.Statement): boolean =>
    statement.type === "ImportDeclaration" ||
    ("directive" in statement && Boolean(statement.directive));
  const firstCode = program.body.findIndex((statement) => !opens(statement));
  const opening = firstCode < 0 ? program.body : program.body.slice(0, firstCode);
  // `// @ts-nocheck` and `/// <reference>` count only before any code.
  const pragmas = comments.filter(
    ({ value, end }) =>
      /^(?:\/\s*<|\s*@ts-(?:no)?check)/.test(value) && end <= (program.body[0]?.start ?? Infinity),
  );
  const last = opening.at(-1) ?? pragmas.at(-1) ?? program.hashbang;
  if (!last) return 0;

  // The rest of that line may open a statement or a comment that runs on.
  const spans = [...program.body, ...comments];
  let at = text.indexOf("\n", last.end);
  while (at >= 0 && spans.some(({ start, end }) => start < at && at < end)) {
    at = text.indexOf("\n", at + 1);
  }
  return at < 0 ? text.length : at + 1;
}
