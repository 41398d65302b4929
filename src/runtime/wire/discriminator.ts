// Finds the members of a union that an object's tag allows, without a look at the others.
// A tag is a field of literals, such as `type: "circle"`, whose values differ between members.
import { isPrimitive } from "./leaves.js";
import { type FieldNode, Linker, type ObjectNode, type SingleNode } from "./link.js";

/** Which name a field goes by: its key in a program, or its name on the wire. */
export type Naming = "key" | "name";

/** Gives the value of a tag. `holder` is the type of an object with that field alone. */
export type TagReader = (name: string, holder: ObjectNode) => unknown;

export interface Candidates {
  /** In the union's order. Those with no such tag are always among them. */
  readonly members: readonly SingleNode[];
  readonly tag: "known" | "absent" | "unknown";
}

interface Tag {
  readonly name: string;
  readonly holder: ObjectNode;
  /** How many members have the field. */
  owners: number;
  /** By a literal's text, how many members have it. */
  readonly counts: Map<string, number>;
}

export class Discriminator {
  readonly members: readonly SingleNode[];
  private readonly naming: Naming;
  private readonly used: readonly string[];
  private readonly tag: Tag | undefined;
  /** By the tag's text. Null is for no tag, and undefined for one that no member has. */
  private readonly groups = new Map<string | null | undefined, Discriminator>();

  /** `used` are the tags that have been looked at. Members that share one may differ in another. */
  constructor(members: readonly SingleNode[], naming: Naming, used: readonly string[] = []) {
    this.members = members;
    this.naming = naming;
    this.used = used;
    this.tag = bestTag(members, naming, used);
  }

  narrow(read: TagReader): Candidates {
    const { tag } = this;
    if (!tag) return { members: this.members, tag: "known" };
    const value = read(tag.name, tag.holder);
    if (value === undefined || value === null) {
      return { members: this.group(tag, null).narrow(read).members, tag: "absent" };
    }
    if (isPrimitive(value) && tag.counts.has(String(value))) {
      return this.group(tag, String(value)).narrow(read);
    }
    return { members: this.group(tag, undefined).narrow(read).members, tag: "unknown" };
  }

  private group({ name }: Tag, text: string | null | undefined): Discriminator {
    let group = this.groups.get(text);
    if (group) return group;
    const allows = (member: SingleNode): boolean => {
      const field = fieldsOf(member).find((one) => one[this.naming] === name);
      if (field?.node.kind !== "enum") return true;
      if (text === null) return field.optional || field.options.default !== undefined;
      return text !== undefined && field.node.byText.has(text);
    };
    group = new Discriminator(this.members.filter(allows), this.naming, [...this.used, name]);
    this.groups.set(text, group);
    return group;
  }
}

/** The tag whose commonest value leaves the fewest members. */
function bestTag(
  members: readonly SingleNode[],
  naming: Naming,
  used: readonly string[],
): Tag | undefined {
  let best: Tag | undefined;
  let fewest = members.length;
  for (const tag of tagsOf(members, naming)) {
    let commonest = 0;
    for (const count of tag.counts.values()) commonest = Math.max(commonest, count);
    const left = commonest + members.length - tag.owners;
    if (left < fewest && !used.includes(tag.name)) [best, fewest] = [tag, left];
  }
  return best;
}

function tagsOf(members: readonly SingleNode[], naming: Naming): Iterable<Tag> {
  const tags = new Map<string, Tag>();
  for (const member of members) {
    for (const { node, [naming]: name } of fieldsOf(member)) {
      if (node.kind !== "enum") continue;
      const tag = tags.get(name) ?? newTag(name);
      tags.set(name, tag);
      tag.owners++;
      for (const text of node.byText.keys()) tag.counts.set(text, (tag.counts.get(text) ?? 0) + 1);
    }
  }
  return tags.values();
}

function newTag(name: string): Tag {
  const holder = new Linker().link({ fields: [[name, "unknown"]] }) as ObjectNode;
  return { name, holder, owners: 0, counts: new Map() };
}

function fieldsOf(member: SingleNode): readonly FieldNode[] {
  return member.kind === "object" ? member.fields : [];
}
