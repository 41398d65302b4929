// What to say about a value that is not of its field's type, in GoFrame's words where it has some.
import { RULES } from "../rules/catalogue.js";
import { literalsOf } from "../rules/compile.js";
import { fillMessage, quote } from "../rules/message.js";
import type { Failure } from "../rules/run.js";
import { isAbsent } from "../wire/choose.js";
import { stringifyJson } from "../wire/json.js";
import { INVALID, leafFromWire } from "../wire/leaves.js";
import {
  type EnumNode,
  type ListNode,
  membersOf,
  type Node,
  type ObjectNode,
  type SingleNode,
  type UnionNode,
  unionOf,
} from "../wire/link.js";
import { type Dictionary, getKey } from "../wire/objects.js";

const VALUE = "The {field} value `{value}`";

export function missing(label: string): Failure {
  const message = fillMessage(RULES.required.message, { field: label });
  return { rule: "required", message, item: undefined };
}

export function mismatch(node: Node, label: string, given: unknown): Failure {
  const members = membersOf(node).filter(({ kind }) => kind !== "null" && kind !== "undefined");
  const [first] = members;
  const oneKind = first && members.every(({ kind }) => kind === first.kind);
  const message = fillMessage(
    oneKind ? complaint(first, given) : `${VALUE} is not of an allowed type`,
    {
      field: label,
      value: given === null ? "null" : quote(given),
      enums: stringifyJson([...new Set(literalsOf(node))]),
      pattern: first?.kind === "template" ? first.texts.join("...") : "",
    },
  );
  return { rule: "type", message, item: undefined };
}

/**
 * Where objects are told apart by a literal field and the value is of none of them, the one thing
 * to say is which literals there are. `nearest` is the member that came closest.
 */
export function wrongTag(
  union: UnionNode,
  nearest: ObjectNode,
  wire: Dictionary,
): [name: string, failure: Failure] | undefined {
  for (const { name, node, options } of nearest.fields) {
    const given = node.kind === "enum" ? getKey(wire, name) : undefined;
    if (node.kind !== "enum" || isAbsent(node, given) || leafFromWire(node, given) !== INVALID) {
      continue;
    }
    const objects = union.members.filter((member) => member.kind === "object");
    const tags = objects.map(({ fields }) => fields.find((field) => field.name === name)?.node);
    const isUnknownTo = (tag: Node | undefined): tag is EnumNode =>
      tag?.kind === "enum" && leafFromWire(tag, given) === INVALID;
    if (tags.length > 1 && tags.every(isUnknownTo)) {
      return [name, mismatch(unionOf(tags), options.label ?? name, given)];
    }
  }
  return undefined;
}

function complaint(node: SingleNode, given: unknown): string {
  switch (node.kind) {
    case "number":
      return RULES.float.message;
    case "bigint":
      return RULES.integer.message;
    case "boolean":
      return RULES.boolean.message;
    case "date":
      return RULES.datetime.message;
    case "enum":
      return RULES.enums.message;
    case "template":
      return `${VALUE} does not match the format: {pattern}`;
    case "list":
      return Array.isArray(given)
        ? `${VALUE} length must be ${lengths(node)}`
        : RULES.array.message;
    case "file":
    case "blob":
      return `${VALUE} is not an uploaded file`;
    case "bytes":
      return `${VALUE} is not valid base64`;
    default:
      return `${VALUE} is not of valid ${node.kind} type`;
  }
}

function lengths({ min, items, rest }: ListNode): string {
  if (rest) return `equal or greater than ${min}`;
  return min === items.length ? String(min) : `between ${min} and ${items.length}`;
}
