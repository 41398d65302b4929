// A column's values may not fit its declared type, as a 2 in a `tinyint(1)` does not. A new entity gets
// a type that fits them. An entity that exists keeps its type, since code has been written against it.
import type { ColumnType } from "../../model/dao.js";
import { type DbColumn, otherKindsOf } from "../../model/database.js";
import type { Diagnostics } from "../../model/diagnostic.js";
import type { NumberedMessage } from "../../model/proto-entity.js";
import { neededProtoTypeOf, protoTypeOf } from "../../model/proto-entity-types.js";
import type { Column } from "../../runtime/db/table.js";

/** A table's name, and the generated file that has its type. */
interface Place {
  readonly table: string;
  readonly file: string;
}

/** `earlier` is what the last run wrote for the column. `typeOf` gives a column's type by its kind. */
export function fittedTypeOf(
  column: DbColumn,
  earlier: Column | undefined,
  typeOf: (column: DbColumn) => ColumnType,
  place: Place,
  diagnostics: Diagnostics,
): ColumnType {
  const asKind = (kind: DbColumn["kind"]): ColumnType => ({
    ...typeOf({ ...column, kind, values: undefined }),
    fitted: true,
  });
  const needed = column.neededKind ? asKind(column.neededKind) : typeOf(column);
  const candidates = earlier?.fitted
    ? otherKindsOf(column).map(asKind)
    : [typeOf(column), typeOf({ ...column, dimensions: undefined })];
  const kept = candidates.find(
    ({ type, list, dimensions }) =>
      type === earlier?.type && list === earlier.list && dimensions === earlier.dimensions,
  );
  if (!kept) return needed;
  const [has, needs] = [textOf(kept), textOf(needed)];
  // A string holds whatever a column of numbers or times can have.
  const isWideEnough = has === needs || (kept.fitted && (has === "string" || !needed.fitted));
  if (!isWideEnough) noteMisfit(column, { has, needs, command: "dao" }, place, diagnostics);
  return kept;
}

export function checkProtoTypes(
  { fields }: NumberedMessage,
  place: Place,
  diagnostics: Diagnostics,
): void {
  for (const field of fields.filter(({ mapping }) => !mapping)) {
    const [has, needs] = [protoTypeOf(field).type, neededProtoTypeOf(field.column)];
    if (needs && has !== needs) {
      noteMisfit(field.column, { has, needs, command: "pbentity" }, place, diagnostics);
    }
  }
}

function textOf({ text }: ColumnType): string {
  return text.filter((piece) => typeof piece === "string").join("");
}

function noteMisfit(
  column: DbColumn,
  { has, needs, command }: Record<"has" | "needs" | "command", string>,
  { table, file }: Place,
  diagnostics: Diagnostics,
): void {
  const key = `${table}.${column.name}`;
  diagnostics.add({
    code: "column-type",
    message: `${key} keeps the type ${has}, but its values need ${needs}`,
    at: file,
    help: `to change it, add \`${JSON.stringify(key)}: ${JSON.stringify(needs)}\` under gfcli.gen.${command}.fieldMapping in hack/config.yaml`,
  });
}
