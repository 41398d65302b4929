// Constants as the syntax tree has them. Each function gives undefined for what must be computed.
import type * as ast from "oxc-parser";
import type { Literal } from "../../runtime/wire/table.js";

export function literalValue(node: ast.Node): Literal | undefined {
  if (node.type === "TemplateLiteral") {
    return node.expressions.length === 0 ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
  }
  if (node.type === "UnaryExpression" && node.operator === "-") {
    const value = literalValue(node.argument);
    if (typeof value === "bigint") return -value;
    return typeof value === "number" ? 0 - value : undefined;
  }
  if (node.type !== "Literal" || "regex" in node) return undefined;
  return "bigint" in node ? BigInt(node.bigint) : (node.value ?? undefined);
}

export function keyOf(node: ast.Node, computed: boolean): string | undefined {
  if (node.type === "Identifier") return computed ? undefined : node.name;
  return literalValue(node)?.toString();
}

export function enumMembers(node: ast.TSEnumDeclaration): Map<string, Literal> | undefined {
  const members = new Map<string, Literal>();
  // In a `declare enum`, a member with no value may have any.
  let next = node.declare && !node.const ? undefined : 0;
  for (const { id, initializer } of node.body.members) {
    const name = keyOf(id, false);
    const value: Literal | undefined = initializer ? literalValue(initializer) : next;
    if (name === undefined || value === undefined) return undefined;
    members.set(name, value);
    next = typeof value === "number" && next !== undefined ? value + 1 : undefined;
  }
  return members;
}
