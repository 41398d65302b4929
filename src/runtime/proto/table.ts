// The table in a generated *.pb.ts file. A table from an older release must keep its meaning.
import type { FieldOptions } from "../wire/table.js";
import type { Scalar } from "./scalars.js";

/** A scalar, or the full name of a message or an enum, after a dot. */
export type TypeName = Scalar | `.${string}`;

export type RuleOptions = Pick<FieldOptions, "v" | "label" | "nv">;

export interface MemberOptions extends RuleOptions {
  /** The property, where it is not the name in lowerCamelCase as JSON has it. */
  readonly key?: string;
}

export interface ProtoFieldOptions extends MemberOptions {
  readonly jsonName?: string;
  readonly repeated?: true;
  /** The type of a map's keys. The field's own type is that of its values. */
  readonly map?: Scalar;
  /** For a scalar or an enum that tells unset from zero. */
  readonly optional?: true;
  readonly required?: true;
  /** For a repeated number that has a tag on each item. */
  readonly expanded?: true;
  /** For a message that is written as a proto2 group is. */
  readonly delimited?: true;
  /** As text: bytes in base64, and an enum's value by name. */
  readonly default?: string;
}

export type FieldTable = readonly [
  number: number,
  name: string,
  type: TypeName,
  options?: ProtoFieldOptions,
];

export interface OneofTable extends MemberOptions {
  readonly oneof: string;
  readonly fields: readonly FieldTable[];
}

export type MessageTable = readonly (FieldTable | OneofTable)[];

export type EnumTable = Readonly<Record<string, number>>;

export interface RpcTable {
  readonly name: string;
  readonly req: `.${string}`;
  readonly res: `.${string}`;
  readonly reqStream?: true;
  readonly resStream?: true;
  /** Its `idempotency_level` says that it may be sent twice. */
  readonly idempotent?: true;
}

/** By the name of the client's method. */
export type ServiceTable = Readonly<Record<string, RpcTable>>;

/** Types go by their names inside the package, as `Outer.Inner`, and follow what they are in. */
export interface FileTable {
  /** As an `import` names it. */
  readonly name: string;
  readonly package?: string;
  readonly syntax: "proto2" | "proto3" | "editions";
  /** The files whose types this one uses. */
  readonly imports?: readonly { readonly table: FileTable }[];
  readonly enums?: Readonly<Record<string, EnumTable>>;
  /** The enums that take no number but those they list. */
  readonly closed?: readonly string[];
  readonly messages?: Readonly<Record<string, MessageTable>>;
  readonly services?: Readonly<Record<string, ServiceTable>>;
}

export function fullName({ package: scope }: Pick<FileTable, "package">, name: string): string {
  return scope ? `${scope}.${name}` : name;
}

/** The file, and all that it imports at any depth. */
export function withImports(table: FileTable): FileTable[] {
  const tables = new Set([table]);
  for (const { imports = [] } of tables) for (const one of imports) tables.add(one.table);
  return [...tables];
}

/** The name that protobuf gives a field in JSON, unless it has a `json_name`. */
export function jsonNameOf(name: string): string {
  return name.replace(/_+(.?)/g, (_, next: string) => next.toUpperCase());
}
