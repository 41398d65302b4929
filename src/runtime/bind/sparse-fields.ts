// An object may send one of its type's 200 fields. Its time then follows the one, and not the 200.
import type { FieldNode, ObjectNode } from "../wire/link.js";
import type { Dictionary } from "../wire/objects.js";
import type { Rulebook } from "./rulebook.js";

/** With no more than this, it is quicker to go through them all. */
const FEW = 16;

interface Positions {
  /** Of the fields that matter even when they are not sent. */
  readonly always: readonly number[];
  readonly othersByName: ReadonlyMap<string, number>;
}

const positionsByNode = new WeakMap<ObjectNode, Positions>();

/** In their declared order, less those that are not sent and have nothing to say about that. */
export function fieldsToBind(
  node: ObjectNode,
  wire: Dictionary,
  rulebook: Rulebook,
): readonly FieldNode[] {
  const { fields } = node;
  if (fields.length <= FEW) return fields;
  const { always, othersByName } = positionsByNode.get(node) ?? positionsIn(node, rulebook);
  const positions = [...always];
  for (const key of Object.keys(wire)) {
    const position = othersByName.get(key);
    if (position !== undefined) positions.push(position);
  }
  if (positions.length === fields.length) return fields;
  return positions.sort((one, other) => one - other).map((at) => fields[at] as FieldNode);
}

function positionsIn(node: ObjectNode, rulebook: Rulebook): Positions {
  const positions = { always: [] as number[], othersByName: new Map<string, number>() };
  for (const [at, field] of node.fields.entries()) {
    const isChecked = rulebook.checksOf(field)?.some(({ runsOnBlank }) => runsOnBlank);
    if (!field.optional || field.options.default !== undefined || isChecked) {
      positions.always.push(at);
    } else positions.othersByName.set(field.name, at);
  }
  positionsByNode.set(node, positions);
  return positions;
}
