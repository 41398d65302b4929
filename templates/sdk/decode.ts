// From a reply's parsed JSON to the declared type. What does not fit is passed on as it came,
// so that a server which has gained an enum value does not break the clients it already has.
import { Chooser, isAbsent, restFor } from "../../src/runtime/wire/choose.js";
import { plainJson } from "../../src/runtime/wire/json.js";
import { INVALID, leafFromWire } from "../../src/runtime/wire/leaves.js";
import { hasKind, itemAt, type Node, type ObjectNode } from "../../src/runtime/wire/link.js";
import { type Dictionary, getKey, isDictionary, setKey } from "../../src/runtime/wire/objects.js";

const GO_ZERO_TIME = "0001-01-01T00:00:00Z";

/** INVALID if the data is not even of the declared kind. */
export function decode(node: Node, data: unknown): unknown {
  // An operation with nothing to say may send no data at all.
  const needsNothing = node.kind === "object" && node.fields.every((field) => field.optional);
  const wire = data ?? (needsNothing ? {} : null);
  if (node.kind === "object" && !isDictionary(wire)) return INVALID;
  if (node.kind === "list" && !Array.isArray(wire ?? [])) return INVALID;
  return decodeValue(node, wire, new Chooser("wire"));
}

function decodeValue(declared: Node | undefined, wire: unknown, chooser: Chooser): unknown {
  const node = declared && chooser.choose(declared, wire);
  if (node === undefined) return plainJson(wire);

  // GoFrame sends null for an empty list, map or byte slice, and "" for the zero time.
  if (node.kind === "list") {
    const list = wire ?? [];
    if (!Array.isArray(list)) return plainJson(wire);
    return list.map((item, index) => decodeValue(itemAt(node, index), item, chooser));
  }
  if (node.kind === "object") {
    if (wire === null && node.fields.length === 0) return {};
    return isDictionary(wire) ? decodeObject(node, wire, chooser) : plainJson(wire);
  }
  if (node.kind === "bytes" && wire === null) return new Uint8Array();
  if (node.kind === "date" && wire === "") return new Date(GO_ZERO_TIME);

  const value = leafFromWire(node, wire);
  return value === INVALID ? plainJson(wire) : value;
}

function decodeObject(node: ObjectNode, wire: Dictionary, chooser: Chooser): Dictionary {
  const object: Dictionary = {};
  for (const field of node.fields) {
    const given = getKey(wire, field.name);
    const value = isUnsetTime(field.node, given, field.optional, chooser) ? null : given;
    if (value === undefined || (field.optional && isAbsent(field.node, value))) continue;
    setKey(object, field.key, decodeValue(field.node, value, chooser));
  }
  for (const key of node.rest ? Object.keys(wire) : []) {
    const rest = restFor(node, key);
    if (rest) setKey(object, key, decodeValue(rest, wire[key], chooser));
  }
  return object;
}

/** GoFrame's zero time, in a field that has a better way to say "no time". */
function isUnsetTime(node: Node, wire: unknown, optional: boolean, chooser: Chooser): boolean {
  if (wire !== "" || !hasKind(node, "date")) return false;
  if (node.kind === "date") return optional;
  return (optional || hasKind(node, "null")) && chooser.choose(node, wire) === undefined;
}
