// The rules of type aliases, which belong to a value wherever it stands and not to one field.
import { isLeaf, isLeafValue } from "../wire/leaves.js";
import { membersOf, type Node, type SingleNode } from "../wire/link.js";
import { isDictionary } from "../wire/objects.js";
import { type Check, compileChecks } from "./compile.js";
import { runBuiltIn, type Scene } from "./run.js";
import type { Subject } from "./subject.js";

/** Where a value stands. As with `foreach`, an empty string is checked if it is an item. */
export type Role = "field" | "item";

type Compiled = Readonly<Record<Role, readonly Check[]>> & { readonly label: string | undefined };

const compiled = new WeakMap<SingleNode, Compiled>();

/** Throws if a custom rule is not registered. */
export function compileAlias(node: SingleNode): Compiled {
  const known = compiled.get(node);
  if (known) return known;
  const { rules = [] } = node;
  const field = rules.flatMap(({ v }) =>
    compileChecks({ key: "", name: "", node, optional: false, options: { v } }, []),
  );
  const item =
    node.kind === "string" ? field.map((check) => ({ ...check, runsOnBlank: true })) : field;
  const made = { field, item, label: rules.findLast(({ label }) => label)?.label };
  compiled.set(node, made);
  return made;
}

/** A value that several members of a union can hold, as in `Email | Phone`, need pass only one. */
export function aliasChecksFor(
  node: Node,
  subject: Subject,
  role: Role,
  fieldLabel: string,
): { checks: readonly Check[]; scene: Scene } {
  const rivals = membersOf(node)
    .filter((member) => canHold(member, subject.value))
    .map((member) => {
      const { [role]: checks, label = fieldLabel } = compileAlias(member);
      return { checks, scene: sceneOf(label, subject) };
    });
  const [first, second] = rivals;
  if (!second) return first ?? { checks: [], scene: sceneOf(fieldLabel, subject) };
  const passing = rivals.filter(({ checks, scene }) => runBuiltIn(checks, scene).length === 0);
  const isDecided = ({ checks }: (typeof rivals)[number]): boolean =>
    checks.every(({ run }) => "test" in run);
  return passing.find(isDecided) ?? passing[0] ?? first ?? second;
}

function sceneOf(label: string, subject: Subject): Scene {
  return { label, subject, data: {}, sibling: () => subject };
}

function canHold(member: SingleNode, value: unknown): boolean {
  if (isLeaf(member)) return isLeafValue(member, value);
  return member.kind === "list" ? Array.isArray(value) : isDictionary(value);
}
