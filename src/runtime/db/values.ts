// Between a column's declared type and what the drivers take and give.
import { isDeepStrictEqual } from "node:util";
import type { DbNode } from "./node.js";
import { parseArray, printArray } from "./postgres-arrays.js";
import { ArrayText, DecimalText, hasText, JsonText, textOf, TimeText } from "./stored.js";
import type { Column, TableColumn, ValueType } from "./table.js";
import {
  firstMillisecondsOf,
  isZeroDate,
  printPlainTime,
  printPostgresTime,
  readTime,
  timeAsString,
  ZERO_TIME,
} from "./times.js";

export type Storage = Pick<DbNode, "engine" | "zone">;

/** Undefined for a value that is not of the type. */
type Reader = (value: unknown, column: Column, storage: Storage) => unknown;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

const READERS: Readonly<Record<ValueType, Reader>> = {
  string: (value, _, { zone }) =>
    value instanceof TimeText ? timeAsString(value.text, zone) : textOf(value),
  number: (value) => {
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    return typeof value !== "bigint" && NUMBER.test(textOf(value))
      ? Number(textOf(value))
      : undefined;
  },
  bigint: (value) => {
    const digits = /^(-?\d+)(?:\.0*)?$/.exec(
      typeof value === "boolean" ? String(Number(value)) : textOf(value),
    );
    return digits?.[1] ? BigInt(digits[1]) : undefined;
  },
  decimal: (value, { scale = 0 }) =>
    withScale(typeof value === "number" ? plainly(value) : textOf(value), scale),
  boolean: (value) =>
    /^(?:[01tf]|true|false)$/i.test(textOf(value)) ? /^[1t]/i.test(textOf(value)) : undefined,
  bytes: (value, { list }) => {
    if (value instanceof Uint8Array) return new Uint8Array(value);
    return new Uint8Array(
      list ? Buffer.from(textOf(value).slice("\\x".length), "hex") : Buffer.from(textOf(value)),
    );
  },
  date: (value, { type }, { zone }) => readTime(value, type, zone),
  datetime: (value, { type }, { zone }) => readTime(value, type, zone),
  unixTime: (value, { type }, { engine, zone }) => {
    const count = NUMBER.test(textOf(value)) ? Number(textOf(value)) : NaN;
    // Only on SQLite do comparisons follow a column that holds milliseconds.
    const isReadable = engine === "sqlite" || Math.abs(count) < firstMillisecondsOf(type);
    return isReadable ? readTime(count, type, zone) : undefined;
  },
  json: (value) => {
    try {
      return JSON.parse(textOf(value)) as unknown;
    } catch {
      return undefined;
    }
  },
  unknown: (value, _, storage) => untyped(value, storage),
};

/**
 * What each Date, list and parsed JSON value was read from. Reading loses things, such as a time's
 * format or a long number's digits, so a value that goes back unchanged is sent as it came.
 */
const origins = new WeakMap<object, { readonly column: TableColumn; readonly stored: unknown }>();

/** `key` is for the message, which shows no value. */
export function fromStored(
  stored: unknown,
  column: TableColumn | undefined,
  key: string,
  storage: Storage,
): unknown {
  if (!column) return untyped(stored, storage);
  const read = (item: unknown): unknown => {
    if (item === null) return null;
    if (item instanceof ArrayText) return item.items.map(read);
    if (Array.isArray(item)) return item.map(read);
    const result = READERS[column.type](item, column, storage);
    if (result !== undefined) return result;
    throw new TypeError(
      `A value of ${key} is not exactly a ${column.type}, as it was generated: give ${column.table}.${column.name} another type in fieldMapping, and run gen dao`,
    );
  };
  // The driver knows the arrays of PostgreSQL's own types only.
  const isUnparsed = column.list && typeof stored === "string";
  const value = read(isUnparsed ? parseArray(stored, String, column.delimiter) : stored);
  const isLossless = value instanceof Uint8Array && stored instanceof Uint8Array;
  if (isObject(value) && !isLossless) origins.set(value, { column, stored });
  return value;
}

/** What a value was read from, if that was this column and the value has not changed. */
export function originalOf(value: unknown, column: TableColumn, storage: Storage): unknown {
  const origin = isObject(value) ? origins.get(value) : undefined;
  if (origin?.column !== column) return undefined;
  const { stored } = origin;
  if (!isDeepStrictEqual(value, fromStored(stored, column, column.name, storage))) return undefined;
  return hasText(stored) ? stored.text : stored;
}

export function toStored(value: unknown, column: TableColumn, storage: Storage): unknown {
  const original = originalOf(value, column, storage);
  if (original !== undefined) return original;
  const { list, delimiter, dimensions = 1, type } = column;
  if (!list || !Array.isArray(value)) return itemToStored(value, column, storage);
  // In an array of JSON, a list may be one item.
  const convert = (item: unknown, depth: number): unknown =>
    Array.isArray(item) && (type !== "json" || depth < dimensions)
      ? item.map((inner) => convert(inner, depth + 1))
      : itemToStored(item, column, storage);
  const items = convert(value, 0) as unknown[];
  return delimiter ? printArray(items, delimiter) : items;
}

function itemToStored(value: unknown, column: Column, storage: Storage): unknown {
  if (value === null || value === undefined) return value;
  const { type } = column;
  if (type === "json") return JSON.stringify(value);
  if (value instanceof Date) return timeToStored(value, column, storage);
  if (
    type === "decimal" &&
    storage.engine === "mysql" &&
    typeof value === "string" &&
    /^-?\d+(?:\.\d+)?$/.test(value)
  ) {
    return new DecimalText(value);
  }
  if (type === "decimal" && storage.engine === "sqlite" && typeof value === "string") {
    // SQLite would round this to a float, and it leaves bytes alone.
    const isLong = value.replace(/(\.\d*?)0*$/, "$1").replace(/^[-+0.]*|\./g, "").length > 15;
    return isLong ? Buffer.from(withScale(value, column.scale ?? 0)) : value;
  }
  return value;
}

function timeToStored(date: Date, { type, zeroDate }: Column, { engine, zone }: Storage): unknown {
  if (zeroDate && date.getTime() === ZERO_TIME) return "0000-00-00";
  if (type === "unixTime") return Math.floor(date.getTime() / 1000);
  if (type !== "date") return date;
  return (engine === "pgsql" ? printPostgresTime : printPlainTime)(date, zone, "day");
}

/** For a value that is from no generated column. */
function untyped(value: unknown, storage: Storage): unknown {
  if (value instanceof JsonText) return JSON.parse(value.text);
  if (value instanceof TimeText) {
    return isZeroDate(value.text) ? value.text : readTime(value, "datetime", storage.zone);
  }
  const items: unknown = value instanceof ArrayText ? value.items : value;
  return Array.isArray(items) ? items.map((item) => untyped(item, storage)) : value;
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** With no exponent, and none of the noise that a float has past 15 digits. */
function plainly(number: number): string {
  const digits = Number.isSafeInteger(number) ? 16 : 15;
  return number.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: digits });
}

function withScale(text: string, scale: number): string {
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d*))?$/.exec(text) ?? [];
  return whole && scale > 0 ? `${whole}.${fraction.padEnd(scale, "0")}` : text;
}
