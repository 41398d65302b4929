// SQLite has no type for times. A column holds what its writers chose: text in some layout, or a count.
// A time is written in the form that the column already has, so that the values still compare.
import { exactInteger, quoteName, type Row, type TimeFormReader } from "./pool.js";
import type { SqliteFile } from "./sqlite-file.js";
import type { TableColumn, ValueType } from "./table.js";
import { firstMillisecondsOf, isJulianDay, JULIAN_DAYS, readTime } from "./times.js";
import { END_OF_TIME, finerDigitsOf, Zone } from "./zone.js";

/** `gfgen_time(value, type)` gives text that sorts as the time does, whatever form it has. */
export const SORT_KEY_FUNCTION = "gfgen_time";

/** Begins the name of any other form of text. Its separator and its offset follow, as in `text:T+08:00`. */
const LAYOUT = "text:";
const LATEST_ROWS = 20;
const DAY = 86_400_000;

/** The form that gfgen writes when it is free to choose. `text` is that of `current_timestamp`. */
export function usualFormOf({ type }: TableColumn): string {
  return type === "unixTime" ? "seconds" : "text";
}

/** A column that has several forms gets the one that other programs are likeliest to depend on. */
export function formToWrite(forms: ReadonlySet<string>, column: TableColumn): string {
  const preferred = ["milliseconds", "seconds", "iso", usualFormOf(column)].find((form) =>
    forms.has(form),
  );
  return preferred ?? [...forms].sort()[0] ?? usualFormOf(column);
}

/** Whether equal times are equal values, and later times greater ones. */
export function comparesAsStored(forms: ReadonlySet<string>): boolean {
  return (
    forms.size <= 1 && ![...forms].some((form) => form === "julian" || form.startsWith(LAYOUT))
  );
}

/** Less is needed for that: `10:00:00.000` may sort after `10:00:00`. */
export function sortsAsStored(forms: ReadonlySet<string>): boolean {
  return new Set([...forms].map(layoutOf)).size <= 1;
}

/**
 * Stored text below `start` is earlier than the time, and text from `end` on is later. Undefined if
 * the column has numbers too.
 */
export function textWindowAround(
  date: Date,
  forms: ReadonlySet<string>,
  zone: Zone,
): { start: string; end: string } | undefined {
  const layouts = new Set([...forms].map(layoutOf));
  const year = date.getUTCFullYear();
  if (![...layouts].every((one) => one.startsWith(LAYOUT)) || !(year > 1 && year < 9999)) {
    return undefined;
  }
  const [layout = ""] = layouts;
  const text = layouts.size === 1 ? printInLayout(date, layout, zone) : undefined;
  // A time may be stored with no seconds, so the window is its minute.
  const minute = text?.slice(0, "2024-01-02 15:04".length);
  if (minute) return { start: minute, end: `${minute}~` };
  // Every layout begins with the day, and two offsets can differ by more than a day.
  const dayAt = (days: number): string =>
    new Date(date.getTime() + days * DAY).toISOString().slice(0, 10);
  return { start: dayAt(-2), end: dayAt(3) };
}

/** Undefined if the time cannot be read back from that form. January 1970 in milliseconds looks like seconds. */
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
    const seconds = type === "unixTime" ? Math.floor(time / 1000) : time / 1000;
    const isMistakable = Math.abs(seconds) >= firstMillisecondsOf(type) || isJulianDay(seconds);
    return isMistakable ? undefined : seconds;
  }
  if (form === "milliseconds") {
    return time === 0 || Math.abs(time) >= firstMillisecondsOf(type) ? time : undefined;
  }
  return printInLayout(date, form, zone);
}

function layoutOf(form: string): string {
  if (form === "iso") return `${LAYOUT}TZ`;
  return form === "text" ? `${LAYOUT} ` : form;
}

function printInLayout(date: Date, layout: string, zone: Zone): string | undefined {
  const [, separator, offset = ""] = /^text:([ T])(Z|[+-]\d\d:\d\d)?$/.exec(layout) ?? [];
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

/**
 * Reads a whole column the first time, and again after another program's commit while it has had no
 * value. Otherwise it reads the latest rows, where a new writer would show.
 */
export function timeFormReader(file: SqliteFile): TimeFormReader {
  const known = new WeakMap<TableColumn, { forms: Set<string>; version: unknown }>();
  return (column, willWrite) => {
    const table = quoteName(column.table, "sqlite");
    const formsIn = (rows: string): Row[] | undefined => {
      const values = `select ${quoteName(column.name, "sqlite")} as value from ${table} ${rows}`;
      return rowsIfPossible(
        file,
        `select distinct ${formOfValue(column)} as form from (${values})`,
      );
    };
    // A transaction that has read cannot wait for another writer, so the write lock is taken first.
    if (willWrite && file.inTransaction()) rowsIfPossible(file, `delete from ${table} where 0`);
    const earlier = known.get(column);
    const forms = earlier?.forms ?? new Set<string>();
    const version =
      forms.size === 0 &&
      file.all("select data_version from pragma_data_version")[0]?.["data_version"];
    const rows =
      earlier && (forms.size > 0 || version === earlier.version)
        ? (formsIn(`order by _rowid_ desc limit ${LATEST_ROWS}`) ?? formsIn(`limit ${LATEST_ROWS}`))
        : formsIn("");
    for (const { form } of rows ?? []) if (typeof form === "string") forms.add(form);
    if (rows) known.set(column, { forms, version });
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
