// The types that one file declares, imports and exports.
import type * as ast from "oxc-parser";
import type { Position } from "../../model/diagnostic.js";
import type { Gap } from "./jsdoc.js";

export type TypeNode =
  ast.TSInterfaceDeclaration | ast.TSTypeAliasDeclaration | ast.TSEnumDeclaration | ast.Class;

export interface Declaration {
  readonly kind: "declaration";
  readonly file: string;
  readonly name: string;
  /** Several where declarations merge. */
  readonly nodes: [TypeNode, ...TypeNode[]];
  readonly position: Position;
  readonly gap: Gap;
}

/** A name in another module. `*` is the module as a whole. */
export interface Link {
  readonly specifier: string;
  readonly name: string;
  readonly position: Position;
}

export interface Export {
  /** A name in this file, or one in another. */
  readonly target: string | Link;
  readonly position: Position;
}

export interface ModuleScope {
  readonly file: string;
  readonly text: string;
  readonly comments: readonly ast.Comment[];
  readonly declarations: Map<string, Declaration>;
  readonly imports: Map<string, Link>;
  readonly exports: Map<string, Export>;
  /** Each `export * from`. */
  readonly stars: Link[];
  /** Names bound in other ways, such as `import x = y.z`, which only the checker can follow. */
  readonly opaque: Set<string>;
}

export function scopeOf(
  file: string,
  text: string,
  { program, comments }: ast.ParseResult,
): ModuleScope {
  const scope: ModuleScope = {
    file,
    text,
    comments,
    declarations: new Map(),
    imports: new Map(),
    exports: new Map(),
    stars: [],
    opaque: new Set(),
  };
  let previousEnd = 0;
  for (const statement of program.body) {
    addStatement(scope, statement, { file, text, start: previousEnd, end: statement.start });
    previousEnd = statement.end;
  }
  return scope;
}

export function spanIn(file: string, { start, end }: ast.Span): Position {
  return { file, start, end };
}

function addStatement(
  scope: ModuleScope,
  statement: ast.Directive | ast.Statement,
  gap: Gap,
): void {
  const link = (source: ast.StringLiteral, name: string): Link => ({
    specifier: source.value,
    name,
    position: spanIn(scope.file, source),
  });
  const exportAs = (name: string, target: string | Link, node: ast.Span): void => {
    // A value and a type may share a name. The type is the one to point at.
    if (scope.exports.has(name) && node.start !== scope.declarations.get(name)?.position.start) {
      return;
    }
    scope.exports.set(name, { target, position: spanIn(scope.file, node) });
  };

  switch (statement.type) {
    case "ImportDeclaration":
      for (const specifier of statement.specifiers) {
        scope.imports.set(specifier.local.name, link(statement.source, importedName(specifier)));
      }
      break;
    case "ExportAllDeclaration": {
      const { source, exported } = statement;
      if (exported) exportAs(nameOf(exported), link(source, "*"), exported);
      else scope.stars.push(link(source, "*"));
      break;
    }
    case "ExportNamedDeclaration": {
      const { source, specifiers, declaration } = statement;
      for (const { local, exported } of specifiers) {
        exportAs(nameOf(exported), source ? link(source, nameOf(local)) : nameOf(local), exported);
      }
      for (const id of declaration ? declare(scope, declaration, gap) : []) {
        exportAs(id.name, id.name, id);
      }
      break;
    }
    case "ExportDefaultDeclaration": {
      const { declaration } = statement;
      const ids =
        declaration.type === "Identifier" ? [declaration] : declare(scope, declaration, gap);
      for (const id of ids) exportAs("default", id.name, id);
      break;
    }
    default:
      declare(scope, statement, gap);
  }
}

/** Returns the names that the node binds. */
function declare(scope: ModuleScope, node: ast.Node, gap: Gap): ast.BindingIdentifier[] {
  switch (node.type) {
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
    case "TSEnumDeclaration":
    case "ClassDeclaration": {
      if (!node.id) return [];
      const { name } = node.id;
      const { file } = scope;
      const earlier = scope.declarations.get(name);
      const position = spanIn(file, node.id);
      if (earlier) earlier.nodes.push(node);
      else {
        scope.declarations.set(name, {
          kind: "declaration",
          file,
          name,
          nodes: [node],
          position,
          gap,
        });
      }
      return [node.id];
    }
    case "TSImportEqualsDeclaration":
      scope.opaque.add(node.id.name);
      return [node.id];
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => (id.type === "Identifier" ? [id] : []));
    case "FunctionDeclaration":
      return node.id ? [node.id] : [];
    default:
      return [];
  }
}

function importedName(specifier: ast.ImportDeclarationSpecifier): string {
  if (specifier.type === "ImportSpecifier") return nameOf(specifier.imported);
  return specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
}

function nameOf(node: ast.ModuleExportName): string {
  return node.type === "Literal" ? node.value : node.name;
}

/** The parts of `a.b.C`, in a type or in an `extends`. Empty for anything that is not a name. */
export function dottedName(node: ast.Node): string[] {
  if (node.type === "Identifier") return [node.name];
  if (node.type === "TSQualifiedName") return [...dottedName(node.left), node.right.name];
  const isDotted = node.type === "MemberExpression" && !node.computed;
  return isDotted ? [...dottedName(node.object), node.property.name] : [];
}

export function isGeneric({ nodes }: Declaration): boolean {
  return nodes.some((node) => "typeParameters" in node && node.typeParameters);
}
