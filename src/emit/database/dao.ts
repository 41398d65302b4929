// A table's entity, its insert and update types, its table for the runtime, and its DAO.
import { type DaoField, type DaoNames, groupPath } from "../../model/dao.js";
import type { DbTable } from "../../model/database.js";
import { sourceOf } from "../../model/entity.js";
import type { Origin } from "../../model/header.js";
import { pascalCase } from "../../model/names.js";
import type { Draft, UserDraft } from "../../model/output.js";
import type { ImportExtension } from "../../model/paths.js";
import type { DaoOptions } from "../../model/table-options.js";
import { printDoc, printKey, printString, printValue } from "../code/print.js";
import { SourceFile } from "../code/source-file.js";

export interface DaoContext {
  readonly options: DaoOptions;
  readonly extensionFor: (path: string) => ImportExtension;
}

export interface TypedTable {
  readonly table: DbTable;
  readonly names: DaoNames;
  readonly fields: readonly DaoField[];
}

/** What the group's file needs of a table, which a file from an earlier run gives too. */
export type ListedTable = Pick<DaoNames, "key" | "paths">;

const RUNTIME = "gfgen/internal/db";

export function emitTable(typed: TypedTable, context: DaoContext): Draft[] {
  const { paths } = typed.names;
  const source = sourceOf(context.options.group, typed.table.name);
  const emit = (role: "entity" | "do" | "table", print: Printer): Draft =>
    generated(paths[role], { source, role }, context, (file) =>
      print(typed, file, context.options),
    );
  return [emit("entity", printEntity), emit("do", printChanges), emit("table", printTable)];
}

export function emitGroup(tables: readonly ListedTable[], context: DaoContext): Draft {
  const { group } = context.options;
  return generated(
    groupPath(context.options),
    { source: sourceOf(group), role: "tables" },
    context,
    (file) => {
      const [SchemaOf, databaseOf, TableDao] = ["SchemaOf", "databaseOf", "TableDao"].map((name) =>
        String(file.import({ name, from: RUNTIME, typeOnly: name === "SchemaOf" })),
      );
      const Kysely = String(file.import({ name: "Kysely", from: "kysely", typeOnly: true }));
      const entries = tables.map(
        ({ key, paths }) =>
          `${printKey(key)}: ${String(file.import({ name: `${key}Table`, from: paths.table, typeOnly: false }))},`,
      );
      return `const tables = {\n${entries.join("\n")}\n};

      /** The type of \`db\`, and of a transaction. */
      export type Db = ${Kysely}<${SchemaOf}<typeof tables>>;

      /** Kysely, on these tables. It connects at its first query. */
      export const db: Db = ${databaseOf}(${printString(group)}, tables);

      export class Dao<Name extends keyof typeof tables> extends ${TableDao}<typeof tables, Name, Db> {
        constructor(name: Name, on: Db = db) {
          super(tables, name, on);
        }
      }`;
    },
  );
}

export function emitUsersDao(
  { key, paths }: ListedTable,
  { options, extensionFor }: DaoContext,
): UserDraft {
  const file = new SourceFile(paths.dao, extensionFor(paths.dao));
  const name = file.declare(`${pascalCase(key)}Dao`);
  const instance = file.declare(`${key}Dao`, `${key}Rows`);
  const Dao = String(file.import({ name: "Dao", from: groupPath(options), typeOnly: false }));
  const code = `${file.printImports()}
    /** This file is yours. Add your own queries here, on \`this.select()\` or \`this.db\`. */
    export class ${name} extends ${Dao}<${printString(key)}> {}

    export const ${instance}: ${name} = new ${name}(${printString(key)});`;
  return { kind: "user", path: paths.dao, code, template: undefined };
}

type Printer = (typed: TypedTable, file: SourceFile, options: DaoOptions) => string;

function generated(
  path: string,
  origin: Origin,
  { extensionFor }: DaoContext,
  print: (file: SourceFile) => string,
): Draft {
  const file = new SourceFile(path, extensionFor(path));
  const body = print(file);
  return {
    kind: "generated",
    path,
    origin,
    code: `${file.printImports()}\n${body}`,
    template: undefined,
  };
}

function printEntity(
  { table, names, fields }: TypedTable,
  file: SourceFile,
  options: DaoOptions,
): string {
  file.reserve([names.entity]);
  const members = fields.map(
    (field) =>
      `${docOf(field.column.comment, options)}${printKey(field.key)}: ${typeOf(field, file)};`,
  );
  return `${docOf(table.comment, options)}export interface ${names.entity} {\n${members.join("\n")}\n}`;
}

function printChanges(
  { names: { entity }, fields }: TypedTable,
  file: SourceFile,
  options: DaoOptions,
): string {
  file.reserve([`${entity}Insert`, `${entity}Update`]);
  const writable = fields.filter(({ column }) => column.filled !== "always");
  const declare = (suffix: string, isOptional: (field: DaoField) => boolean): string => {
    if (writable.length === 0) return `export type ${entity}${suffix} = never;`;
    const members = writable.map((field) => {
      const type = typeOf(field, file);
      const rest = isOptional(field)
        ? `?: ${type === "unknown" ? type : `${type} | undefined`}`
        : `: ${type}`;
      return `${docOf(field.column.comment, options)}${printKey(field.key)}${rest};`;
    });
    return `export interface ${entity}${suffix} {\n${members.join("\n")}\n}`;
  };
  return `${declare("Insert", ({ column }) => column.nullable || column.filled !== "never")}\n\n${declare("Update", () => true)}`;
}

function printTable({ table, names, fields }: TypedTable, file: SourceFile): string {
  const { entity, key, paths } = names;
  file.reserve([`${key}Table`]);
  const use = (name: string, from: string): string =>
    String(file.import({ name, from, typeOnly: true }));
  const [DbTable, Row] = [use("DbTable", RUNTIME), use(entity, paths.entity)];
  const keys = table.primaryKey.flatMap(
    (name) => fields.find(({ column }) => column.name === name)?.key ?? [],
  );
  const union = keys.map(printString).join(" | ");
  const types = [
    Row,
    use(`${entity}Insert`, paths.do),
    use(`${entity}Update`, paths.do),
    ...(keys.length === 0
      ? []
      : [keys.length === 1 ? `${Row}[${union}]` : `Pick<${Row}, ${union}>`]),
  ];
  const counted = fields.find(({ column }) => column.filled === "byCounting")?.key;
  // Every column of a view counts as computed, though some views can be written to.
  const isView = keys.length === 0 && fields.every(({ column }) => column.filled === "always");
  const columns = fields.map(
    ({ key: own, column, type: { type, list, dimensions, delimiter, scale, fitted } }) => {
      const value = printValue({
        name: column.name === own ? undefined : column.name,
        type,
        list,
        dimensions,
        delimiter,
        scale,
        fitted,
        readOnly: (column.filled === "always" && !isView) || undefined,
        zeroDate: column.hasZeroDefault || undefined,
      });
      // The compiler would expect a function of a key such as `constructor`, and widen the literal.
      return `${printKey(own)}: ${value}${own in Object.prototype ? " as const" : ""},`;
    },
  );
  return `export const ${key}Table: ${DbTable}<${types.join(", ")}> = {
    name: ${printString(table.name)},
    primaryKey: ${printValue(keys)},${counted === undefined ? "" : `\nautoIncrement: ${printString(counted)},`}${table.redirected?.length ? `\nredirected: ${printValue(table.redirected)},` : ""}
    columns: {\n${columns.join("\n")}\n},
  };`;
}

function typeOf({ column, type }: DaoField, file: SourceFile): string {
  const text = type.text
    .map((piece) =>
      typeof piece === "string" ? piece : String(file.import({ ...piece, typeOnly: true })),
    )
    .join("");
  return column.nullable && !/^unknown$|\| null$/.test(text) ? `${text} | null` : text;
}

/** A definition may use the entity, and must not take what a comment says for a tag. */
function docOf(comment: string, { withComments }: DaoOptions): string {
  const doc = withComments
    ? printDoc([comment.trim().replace(/(?<!\w)@|(?<=^[\s*]*(?:v|valid)):/gm, "\\$&")])
    : "";
  return doc && `${doc}\n`;
}
