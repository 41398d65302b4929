// The protobuf type of a column that has no mapping.
import { type ColumnKind, type DbColumn, otherKindsOf } from "./database.js";
import type { NumberedField } from "./proto-entity.js";

const TIMESTAMP = "google.protobuf.Timestamp";

const TYPES: Readonly<Record<ColumnKind, string>> = {
  string: "string",
  int: "int32",
  bigint: "int64",
  float: "double",
  decimal: "string",
  boolean: "bool",
  bytes: "bytes",
  date: TIMESTAMP,
  datetime: TIMESTAMP,
  json: "string",
  unknown: "string",
};

/** A field keeps the type that it has, so that the rows of one database do not change the wire format. */
export function protoTypeOf({ column, earlier }: NumberedField): {
  type: string;
  isFitted: boolean;
} {
  const usual = typeOfKind(column.kind, column);
  const others = otherKindsOf(column).map((kind) => typeOfKind(kind, column));
  if (others.includes(typeOfKind("bigint", column))) others.push(TYPES.float);
  const isKept = earlier && (earlier.isFitted ? others : [usual]).includes(earlier.type);
  const type = isKept ? earlier.type : (neededProtoTypeOf(column) ?? usual);
  return { type, isFitted: type !== usual };
}

/** Undefined if the column's values fit its declared type. */
export function neededProtoTypeOf(column: DbColumn): string | undefined {
  const kind = column.neededKind ?? column.kind;
  // The entity has a `number`, which a `double` takes exactly. An `int64` takes only a `bigint`.
  if (kind === "int" && column.exceeds32Bits) return TYPES.float;
  return column.neededKind && typeOfKind(kind, column);
}

function typeOfKind(kind: ColumnKind, { sqlType, baseType }: DbColumn): string {
  const type = TYPES[kind];
  const isUnsigned = type.startsWith("int") && (sqlType.includes("unsigned") || baseType === "bit");
  return isUnsigned ? `u${type}` : type;
}
