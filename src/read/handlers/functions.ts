// Finds the functions of a file at any depth: methods, properties, members of a namespace, and so on.
import { type Node, type ParamPattern, type Program, Visitor } from "oxc-parser";
import type { HandlerImport, NamedFunction, Parameter } from "../../model/handlers.js";
import { spanIn } from "../typescript/module-scope.js";

export function functionsIn(
  file: string,
  program: Program,
  imports: readonly HandlerImport[],
): NamedFunction[] {
  const found: NamedFunction[] = [];
  const add = (key: Node | null, value: Node | null, name = nameOf(key)): void => {
    if (!key || name === undefined) return;
    for (const params of parameterListsOf(value)) {
      const parameters = params
        .filter((one) => nameOf(one) !== "this")
        .map((one) => parameterOf(one, imports));
      found.push({ name, position: spanIn(file, key), parameters });
    }
  };
  new Visitor({
    FunctionDeclaration: (node) => add(node.id, node),
    FunctionExpression: (node) => add(node.id, node),
    VariableDeclarator: ({ id, init }) => add(id, init),
    AssignmentExpression: ({ left, right }) => add(left, right),
    Property: ({ key, value }) => add(key, value),
    PropertyDefinition: ({ key, value }) => add(key, value),
    MethodDefinition: ({ key, value }) => add(key, value),
    ExportDefaultDeclaration: ({ declaration }) => {
      const name = nameOf(declaration);
      const earlier = found.filter((one) => one.name === name);
      found.push(...earlier.map((one) => ({ ...one, name: "default" })));
      add(declaration, declaration, "default");
    },
  }).visit(program);
  return found;
}

function nameOf(node: Node | null): string | undefined {
  if (node?.type === "MemberExpression") return nameOf(node.property);
  if (node?.type === "Literal") return String(node.value);
  return node?.type === "Identifier" || node?.type === "PrivateIdentifier" ? node.name : undefined;
}

/** Of a function with a body, or of each one that is passed to a wrapper such as `withAuth(…)`. */
function parameterListsOf(node: Node | null): ParamPattern[][] {
  switch (node?.type) {
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return [node.params];
    case "CallExpression":
      return node.arguments.flatMap(parameterListsOf);
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return parameterListsOf(node.expression);
    default:
      return [];
  }
}

function parameterOf(node: Node, imports: readonly HandlerImport[]): Parameter {
  if (node.type === "AssignmentPattern") return parameterOf(node.left, imports);
  const type = "typeAnnotation" in node ? node.typeAnnotation : undefined;
  return { isTyped: Boolean(type), types: type ? importedTypesIn(type, imports) : [] };
}

/** `Req` counts in `Readonly<Req>` and `Req & Extra` too. */
function importedTypesIn(node: Node, imports: readonly HandlerImport[]): HandlerImport[] {
  const within = (nodes: readonly Node[]): HandlerImport[] =>
    nodes.flatMap((one) => importedTypesIn(one, imports));
  switch (node.type) {
    case "TSTypeAnnotation":
      return within([node.typeAnnotation]);
    case "TSUnionType":
    case "TSIntersectionType":
      return within(node.types);
    case "TSTypeReference":
      return within([node.typeName, ...(node.typeArguments?.params ?? [])]);
    case "Identifier":
      return imports.filter(({ local }) => local === node.name);
    case "TSQualifiedName":
      return within([node.left]).map((namespace) => ({
        ...namespace,
        imported: node.right.name,
        typeId: () => undefined,
      }));
    default:
      return [];
  }
}
