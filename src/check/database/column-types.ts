// The TypeScript type of a column, and whether its values can have the one that a mapping asks for.
import type { ColumnType, Form, TypeText, WrittenType } from "../../model/dao.js";
import { type ColumnKind, type DbColumn, scaleOf } from "../../model/database.js";
import type { Problem } from "../../model/diagnostic.js";
import type { ValueType } from "../../runtime/db/table.js";

const USUAL: Readonly<Record<ColumnKind, readonly [type: ValueType, text: string]>> = {
  string: ["string", "string"],
  int: ["number", "number"],
  bigint: ["bigint", "bigint"],
  float: ["number", "number"],
  decimal: ["decimal", "string"],
  boolean: ["boolean", "boolean"],
  bytes: ["bytes", "Uint8Array"],
  date: ["date", "Date"],
  datetime: ["datetime", "Date"],
  json: ["string", "string"],
  unknown: ["unknown", "unknown"],
};

const INTEGER = {
  string: "string",
  number: "number",
  bigint: "bigint",
  boolean: "boolean",
  Date: "unixTime",
} as const;

/** By the kind of column and the form of the type, how its values are converted. */
const CONVERSIONS: Readonly<Record<ColumnKind, Partial<Record<Form, ValueType>>>> = {
  string: {
    string: "string",
    number: "number",
    bigint: "bigint",
    Date: "datetime",
    Uint8Array: "bytes",
    structure: "json",
    unknown: "json",
  },
  int: INTEGER,
  bigint: INTEGER,
  float: { number: "number", string: "string" },
  decimal: { string: "decimal", number: "number", bigint: "bigint" },
  boolean: { boolean: "boolean", number: "number", bigint: "bigint", string: "string" },
  bytes: { Uint8Array: "bytes" },
  date: { Date: "date", string: "string" },
  datetime: { Date: "datetime", string: "string" },
  json: {
    string: "string",
    number: "json",
    boolean: "json",
    Uint8Array: "bytes",
    structure: "json",
    unknown: "json",
    named: "json",
  },
  unknown: {
    ...INTEGER,
    Date: "datetime",
    Uint8Array: "bytes",
    structure: "json",
    unknown: "unknown",
  },
};

/** `printLiteral` writes one of an enum's values. */
export function usualTypeOf(
  column: DbColumn,
  parsesJson: boolean,
  printLiteral: (text: string) => string,
): ColumnType {
  const { kind, values, isList, dimensions = 1 } = column;
  const [type, usual] =
    kind === "json" && parsesJson ? (["json", "unknown"] as const) : USUAL[kind];
  const item = values?.map(printLiteral).join(" | ") || usual;
  const list = `${values ? `(${item})` : item}${"[]".repeat(dimensions)}`;
  return described(column, type, [isList ? list : item]);
}

export function mappedTypeOf(
  column: DbColumn,
  written: WrittenType,
  isJson: boolean,
): ColumnType | Problem {
  const kind =
    isJson && (column.kind === "string" || column.kind === "unknown") ? "json" : column.kind;
  // PostgreSQL lets any array have more levels than it is declared with. In JSON, they are the item's.
  const dimensions =
    kind === "json" || kind === "string"
      ? Math.min(column.dimensions ?? 1, written.itemForms.length)
      : written.itemForms.length;
  const form =
    column.isList && written.form !== "named" ? written.itemForms[dimensions - 1] : written.form;
  // A type of the project's own may narrow the usual one, which the compiler checks.
  const narrows = form === "named" && !written.isFromPackage ? USUAL[kind][0] : undefined;
  const type = (form && CONVERSIONS[kind][form]) ?? narrows;
  if (type === "json" && written.isBeyondJson) {
    return {
      message: "JSON has no Date, bigint or Uint8Array",
      help: "use a string or a number for it",
    };
  }
  if (type) return described({ ...column, dimensions }, type, written.text);
  const forms = Object.keys(CONVERSIONS[kind]).filter(
    (one) => !/^(?:structure|named|unknown)$/.test(one),
  );
  return {
    message: `the values of ${column.name}, a ${column.sqlType}, cannot be made into this type`,
    help: `it can be ${forms.map((one) => (column.isList ? `${one}[]` : one)).join(", ")}, or a narrower type of your own`,
  };
}

function described(column: DbColumn, type: ValueType, text: TypeText): ColumnType {
  const scale = type === "decimal" ? scaleOf(column) : 0;
  const { isList, dimensions = 1, delimiter } = column;
  return {
    type,
    text,
    ...(isList && { list: true, delimiter }),
    ...(isList && dimensions > 1 && { dimensions }),
    ...(scale > 0 && { scale }),
  };
}
