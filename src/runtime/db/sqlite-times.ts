// SQLite has no type for times. A column holds what its writers chose: text in some layout, or a count.
// A time is written in the form that the column already has, so that the values still compare.
import { exactInteger, quoteName, type Row, type TimeFormReader } from "./pool.js";
import type { SqliteFile } from "./sqlite-file.js";
import type { TableColumn, ValueType } from "./table.js";
import { firstMillisecondsOf, JULIAN_DAYS, readTime } from "./times.js";
import { END_OF_TIME, finerDigitsOf, Zone } from "./zone.js";

/** `gfgen_time(value, type)` gives text that sorts as the time does, whatever form it has. */
export const SORT_KEY_FUNCTION = "gfgen_time";

/** Begins the name of any other form of text. Its separator and its offset follow, as in `text:T+08:00`. */
const LAYOUT = "text:";
const LATEST_ROWS = 20;

/** The form that gfgen writes when it is free to choose. `text` is that of `current_timestamp`. */
export function usualFormOf({ type }: TableColumn): string {
  return type === "unixTime" ? "seconds" : "text";
}

export function isText(form: string): boolean {
  return form === "iso" || form.startsWith("text");
}

/** Whether equal times are equal values, and later times greater ones. */
export function comparesAsStored(forms: ReadonlySet<string>): boolean {
  return (
    forms.size <= 1 && ![...forms].some((form) => form === "julian" || form.startsWith(LAYOUT))
  );
}

/** Less is needed for that: `10:00:00.000` may sort after `10:00:00`. */
export function sortsAsStored(forms: ReadonlySet<string>): boolean {
  return new Set([...forms].map((form) => (form === "text" ? `${LAYOUT} ` : form))).size <= 1;
}

/** Undefined if the time cannot be read back from that form. 1971 in milliseconds looks like seconds. */
export function timeInForm(
  date: Date,
  form: string,
  type: ValueType,
  zone: Zone,
): string | number | undefined {
  const time = date.getTime();
  if (Number.isNaN(time)) return undefined;
  if (form === "iso") return /^\d/.test(date.toISOString()) ? date.toISOString() : undefined;
  if (form === "seconds") {
    return Math.abs(time / 1000) < firstMillisecondsOf(type) ? Math.floor(time / 1000) : undefined;
  }
  if (form === "milliseconds") {
    return time === 0 || Math.abs(time) >= firstMillisecondsOf(type) ? time : undefined;
  }
  const [, separator, offset = ""] = /^text:([ T])(Z|[+-]\d\d:\d\d)?$/.exec(form) ?? [];
  const own = offset ? Zone.named(offset) : zone;
  return separator && own ? own.print(date).replace(" ", separator) + offset : undefined;
}

export function defineSortKey(file: SqliteFile, zone: Zone): void {
  file.define(SORT_KEY_FUNCTION, (value, type) => {
    const date = readTime(
      typeof value === "bigint" ? exactInteger(value) : value,
      type as ValueType,
      zone,
    );
    if (!date) return null;
    const sinceStart = BigInt(date.getTime()) + BigInt(END_OF_TIME);
    return String(sinceStart).padStart(17, "0") + finerDigitsOf(date);
  });
}

/** Reads a whole column the first time, and after that its latest rows, where a new writer would show. */
export function timeFormReader(file: SqliteFile): TimeFormReader {
  const known = new WeakMap<TableColumn, Set<string>>();
  return (column, willWrite) => {
    const forms = known.get(column) ?? new Set<string>();
    const table = quoteName(column.table, "sqlite");
    const latest = known.has(column) ? `order by _rowid_ desc limit ${LATEST_ROWS}` : "";
    const values = `select ${quoteName(column.name, "sqlite")} as value from ${table} ${latest}`;
    // A transaction that has read cannot wait for another writer, so the write lock is taken first.
    if (willWrite && file.inTransaction()) rowsIfPossible(file, `delete from ${table} where 0`);
    const rows = rowsIfPossible(
      file,
      `select distinct ${formOfValue(column)} as form from (${values})`,
    );
    for (const { form } of rows ?? []) if (typeof form === "string") forms.add(form);
    if (rows) known.set(column, forms);
    return forms;
  };
}

/** A view has no rowid, and cannot be written to. A table that is missing is for the query itself to report. */
function rowsIfPossible(file: SqliteFile, sql: string): Row[] | undefined {
  try {
    return file.all(sql);
  } catch (error) {
    if (
      /no such (?:column|table)|cannot modify|foreign key mismatch/.test((error as Error).message)
    ) {
      return undefined;
    }
    throw error;
  }
}

/** Null for a null, and for 0, which is the same time in seconds and in milliseconds. */
function formOfValue({ type }: TableColumn): string {
  const usualText =
    type === "date"
      ? "length(value) = 10"
      : `value like '____-__-__ __:__:__%' and (length(value) = 19 or ltrim(substr(value, 20), '.0123456789') = ''
          and (length(value) = 23 and value not like '%.000' or length(value) > 23 and value not like '%0'))`;
  return `case
    when value is null or value = 0 then null
    when typeof(value) = 'real' and value between ${JULIAN_DAYS.first} and ${JULIAN_DAYS.last} then 'julian'
    when typeof(value) <> 'text' then iif(abs(value) < ${firstMillisecondsOf(type)}, 'seconds', 'milliseconds')
    when ${usualText} then 'text'
    when value like '____-__-__T__:__:__.___Z' then 'iso'
    else '${LAYOUT}' || substr(value, 11, 1) || substr(ltrim(substr(value, 20), '.0123456789'), 1, 6) end`;
}
