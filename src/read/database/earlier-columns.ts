// The columns in a table's file, as the last `gen dao` wrote them.
import { type ObjectExpression, parseSync, type PropertyKey, Visitor } from "oxc-parser";
import type { Column } from "../../runtime/db/table.js";
import type { Disk } from "../disk.js";

/** By their names in the database. Empty if there is no such file. */
export function readEarlierColumns(path: string, disk: Disk): Map<string, Column> {
  const columns = new Map<string, Column>();
  const text = disk.read(path)?.text;
  if (text === undefined) return columns;
  new Visitor({
    Property({ key, value }) {
      const object = value.type === "TSAsExpression" ? value.expression : value;
      const column = object.type === "ObjectExpression" ? literalsIn(object) : {};
      if (typeof column.type === "string") {
        columns.set(column.name ?? nameOf(key), column as Column);
      }
    },
  }).visit(parseSync(path, text).program);
  return columns;
}

function literalsIn({ properties }: ObjectExpression): Partial<Column> {
  return Object.fromEntries(
    properties.flatMap((one) =>
      one.type === "Property" && one.value.type === "Literal"
        ? [[nameOf(one.key), one.value.value]]
        : [],
    ),
  );
}

function nameOf(key: PropertyKey): string {
  if (key.type === "Identifier") return key.name;
  return key.type === "Literal" ? String(key.value) : "";
}
