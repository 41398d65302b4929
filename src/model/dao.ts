// An entity as TypeScript has it. Users' programs depend on these names and paths.
import { join } from "node:path";
import type { Column } from "../runtime/db/table.js";
import { inCase } from "./cases.js";
import type { DbColumn } from "./database.js";
import type { Entity, EntityField } from "./entity.js";
import { asIdentifier } from "./names.js";
import type { DaoOptions } from "./table-options.js";

/** A type as the user wrote it, in pieces: text, and the names that it imports. */
export type TypeText = readonly (string | { readonly name: string; readonly from: string })[];

/** `named` is one that is imported, and `structure` a list or an object. */
export type Form =
  | "string"
  | "number"
  | "bigint"
  | "boolean"
  | "Date"
  | "Uint8Array"
  | "unknown"
  | "structure"
  | "named";

export interface WrittenType {
  readonly text: TypeText;
  readonly form: Form;
  /** For `X[]`, that of X. For `X[][]`, those of `X[]` and of X. */
  readonly itemForms: readonly Form[];
  /** Whether it has, at any depth, something that JSON does not. */
  readonly isBeyondJson: boolean;
  readonly isFromPackage: boolean;
}

export interface ColumnType extends Omit<Column, "name" | "readOnly" | "zeroDate"> {
  /** Without the `null` of a nullable column. */
  readonly text: TypeText;
}

export interface DaoField {
  readonly key: string;
  readonly column: DbColumn;
  readonly type: ColumnType;
}

/** The files of one table, and what they export. */
export interface DaoNames {
  /** What queries call the table. */
  readonly key: string;
  readonly entity: string;
  readonly paths: Readonly<Record<"entity" | "do" | "table" | "dao", string>>;
}

/** An entity of one of these names would hide it from its own fields, or from a definition. */
const GLOBALS =
  "Array AsyncIterable Blob Date File Object Omit Partial Pick Promise ReadonlyArray Record Uint8Array".split(
    " ",
  );

const SHARED_FILE = "db";

export function daoNamesOf({ stem }: Pick<Entity, "stem">, options: DaoOptions): DaoNames {
  const entity = asIdentifier(inCase(stem, "Camel"));
  const file = inCase(stem, options.fileNameCase);
  return {
    key: asIdentifier(inCase(stem, "CamelLower")),
    entity: GLOBALS.includes(entity) ? `${entity}Entity` : entity,
    paths: daoPathsOf(`${file}${file.toLowerCase() === SHARED_FILE ? "_table" : ""}.ts`, options),
  };
}

export function daoPathsOf(file: string, options: DaoOptions): DaoNames["paths"] {
  return {
    entity: join(options.entityFolder, file),
    do: join(options.doFolder, file),
    table: join(options.daoFolder, "internal", file),
    dao: join(options.daoFolder, file),
  };
}

/** The file with the group's `db`. */
export function groupPath({ daoFolder, group }: DaoOptions): string {
  return join(
    daoFolder,
    `${group === "default" ? "" : `${inCase(group, "Snake")}.`}${SHARED_FILE}.ts`,
  );
}

export function fieldKeyOf({ stem }: EntityField, { jsonCase }: DaoOptions): string {
  return asIdentifier(inCase(stem, jsonCase));
}
