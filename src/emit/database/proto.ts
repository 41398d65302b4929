// A table as a .proto file.
import { inCase } from "../../model/cases.js";
import type { Entity } from "../../model/entity.js";
import {
  COLUMN_NOTE,
  FITTED_NOTE,
  type NumberedField,
  type NumberedMessage,
  protoName,
} from "../../model/proto-entity.js";
import { protoTypeOf } from "../../model/proto-entity-types.js";
import type { PbEntityOptions } from "../../model/table-options.js";
import { asEscape, printString } from "../code/print.js";

/** Those that are not in a file of their own name. */
const WELL_KNOWN: readonly (readonly [type: RegExp, file: string])[] = [
  [/^(?:List)?Value$/, "struct"],
  [/Value$/, "wrappers"],
];

/** What `gen pb` would read as rules or the like, unless it is marked as a description. */
const TAG_LIKE =
  /(?:^|[\s,;])(?:v|valid|nv|d|default|eg|example|dc|des|description)\s*[:：]|@v|^\s*nv$/i;

export function printEntityProto(
  { stem, table }: Entity,
  message: NumberedMessage,
  options: PbEntityOptions,
): string {
  const { fields, reservedRanges, reservedNames } = message;
  const imports = [...new Set(fields.flatMap(importsOf))].sort();
  const ranges = reservedRanges.map(([from, to]) => (from === to ? from : `${from} to ${to}`));
  const reserved = [ranges, reservedNames.map(printString)]
    .filter((list) => list.length > 0)
    .map((list) => `reserved ${list.join(", ")};`);
  const body = [
    ...reserved,
    ...(reserved.length > 0 ? [""] : []),
    ...fields.flatMap((field) => linesOf(field, options)),
  ];
  const sections = [
    ['syntax = "proto3";'],
    [`package ${options.package};`],
    imports.map((file) => `import ${printString(file)};`),
    [
      options.goPackage && `option go_package = ${printString(options.goPackage)};`,
      options.option?.trim(),
    ].filter(Boolean),
    [
      ...comment(table.comment),
      `message ${protoName(stem, "Camel")} {`,
      ...body.map((line) => line && `  ${line}`),
      "}",
    ],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}

function typeOf(field: NumberedField): string {
  return (
    field.mapping?.type.trim() ??
    `${field.column.isList ? "repeated " : ""}${protoTypeOf(field).type}`
  );
}

function importsOf(field: NumberedField): string[] {
  const name = /\bgoogle\.protobuf\.(\w+)/.exec(typeOf(field))?.[1];
  if (!name) return field.mapping?.import ? [field.mapping.import] : [];
  return [
    `google/protobuf/${WELL_KNOWN.find(([type]) => type.test(name))?.[1] ?? inCase(name, "Snake")}.proto`,
  ];
}

function linesOf(field: NumberedField, { jsonCase }: PbEntityOptions): string[] {
  const { column, name, number, stem, needsNote } = field;
  const type = typeOf(field);
  // A message can be absent as it is, and a list cannot be at all.
  const label = column.nullable && /^[a-z]\w*$/.test(type) ? "optional " : "";
  const option = jsonCase ? ` [json_name = ${printString(inCase(stem, jsonCase))}]` : "";
  const note = needsNote
    ? ` // ${COLUMN_NOTE}${printString(column.name).replace(/[:：@]/g, asEscape)}`
    : "";
  const fitted = !field.mapping && protoTypeOf(field).isFitted ? comment(FITTED_NOTE) : [];
  return [
    ...comment(column.comment),
    ...fitted,
    `${label}${type} ${name} = ${number}${option};${note}`,
  ];
}

function comment(text: string): string[] {
  if (text.trim() === "") return [];
  return text
    .trim()
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => line.replace(/\p{Cc}/gu, " "))
    .map((line) => `// ${TAG_LIKE.test(line) ? "dc: " : ""}${line}`.trimEnd());
}
