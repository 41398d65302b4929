// What a handler's file declares, and where code can be added to it.
import type * as ast from "oxc-parser";
import type { Position } from "../../model/diagnostic.js";
import type { HandlerImport, Outline } from "../../model/handlers.js";
import { spanIn } from "../typescript/module-scope.js";
import { stubsIn } from "./stubs.js";

export function outlineOf(
  file: string,
  text: string,
  parsed: ast.ParseResult,
  imports: readonly HandlerImport[],
): Outline {
  const names = new Map<string, Position>();
  for (const id of parsed.program.body.flatMap(boundNames)) names.set(id.name, spanIn(file, id));
  return { names, ...stubsIn(text, parsed, imports), importsEnd: importsEnd(text, parsed) };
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
