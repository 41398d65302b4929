// Turns a file's table into a graph of nodes, with the names of types followed.
import { isScalar, type Scalar } from "./scalars.js";
import {
  type EnumTable,
  type FieldTable,
  type FileTable,
  fullName,
  jsonNameOf,
  type MemberOptions,
  type MessageTable,
  type ProtoFieldOptions,
  withImports,
} from "./table.js";
import { type Disguise, DISGUISES } from "./well-known.js";

export interface EnumNode {
  readonly kind: "enum";
  /** In full, as `account.v1.Role`. */
  readonly name: string;
  readonly file: FileTable;
  readonly values: EnumTable;
  readonly closed: boolean;
}

export interface MessageNode {
  readonly kind: "message";
  readonly name: string;
  readonly file: FileTable;
  readonly members: (FieldNode | OneofNode)[];
  readonly disguise: Disguise | undefined;
}

export type NamedNode = EnumNode | MessageNode;
export type TypeNode = NamedNode | { readonly kind: "scalar"; readonly name: Scalar };

interface Member {
  readonly name: string;
  /** Its property in a program's message. */
  readonly key: string;
  /** Its property in protobufjs's message. */
  readonly slot: string;
}

export interface FieldNode extends Member {
  readonly kind: "field";
  readonly number: number;
  readonly type: TypeNode;
  readonly options: ProtoFieldOptions;
}

export interface OneofNode extends Member {
  readonly kind: "oneof";
  readonly fields: readonly FieldNode[];
  readonly options: MemberOptions;
}

const linked = new WeakMap<FileTable, ReadonlyMap<string, NamedNode>>();

/** The file's own types, by full name. Each file is linked once. */
export function typesOf(file: FileTable): ReadonlyMap<string, NamedNode> {
  const known = linked.get(file);
  if (known) return known;

  const types = new Map<string, NamedNode>();
  linked.set(file, types);
  for (const [local, values] of Object.entries(file.enums ?? {})) {
    const name = fullName(file, local);
    types.set(name, { kind: "enum", name, file, values, closed: !!file.closed?.includes(local) });
  }
  // Members are linked after every message exists, which is what lets a type hold itself.
  const unfilled = Object.entries(file.messages ?? {}).map(([local, table]) => {
    const name = fullName(file, local);
    const disguise = DISGUISES.get(name);
    const node: MessageNode = { kind: "message", name, file, members: [], disguise };
    types.set(name, node);
    return { node, table };
  });
  for (const { node, table } of unfilled) node.members.push(...membersOf(table, file));
  return types;
}

export function messageNamed(file: FileTable, name: string): MessageNode {
  const type = typeNamed(file, name);
  if (type.kind === "message") return type;
  throw new Error(`${name} is no longer a message: run gen pb again`);
}

export function fieldsOf({ members }: MessageNode): FieldNode[] {
  return members.flatMap((member) => (member.kind === "oneof" ? member.fields : member));
}

function typeNamed(file: FileTable, name: string): TypeNode {
  if (isScalar(name)) return { kind: "scalar", name };
  for (const table of withImports(file)) {
    const type = typesOf(table).get(name.slice(1));
    if (type) return type;
  }
  throw new Error(`${file.name} uses ${name}, which is not there: run gen pb again`);
}

function membersOf(table: MessageTable, file: FileTable): (FieldNode | OneofNode)[] {
  // The mark keeps a slot from being `constructor` or a nested type's name. protobufjs knows the
  // well-known types' fields by their plain names.
  const mark = file.package === "google.protobuf" ? "" : "$";
  const member = (name: string, { key = jsonNameOf(name) }: MemberOptions): Member => ({
    name,
    key,
    slot: key + mark,
  });
  const field = ([number, name, type, options = {}]: FieldTable): FieldNode => ({
    kind: "field",
    ...member(name, options),
    number,
    type: typeNamed(file, type),
    options,
  });
  return table.map((one) =>
    "oneof" in one
      ? { kind: "oneof", ...member(one.oneof, one), fields: one.fields.map(field), options: one }
      : field(one),
  );
}
