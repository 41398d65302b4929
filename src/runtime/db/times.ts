// Between a `Date` and the times that databases hold, some of which no `Date` can stand for exactly.
import { textOf } from "./stored.js";
import type { ValueType } from "./table.js";
import { END_OF_TIME, type Zone } from "./zone.js";

/** MySQL's zero date is read as 0001-01-01, as in Go. JSON and protobuf can both carry that. */
export const ZERO_TIME = -62_135_596_800_000;

/** Julian day numbers of the years 1 to 9999, which SQLite's `julianday` gives. */
export const JULIAN_DAYS = { first: 1_721_425, last: 5_373_484, at1970: 2_440_587.5 } as const;

const DAY = 86_400_000;

export function isTimeType(type: ValueType): boolean {
  return type === "date" || type === "datetime" || type === "unixTime";
}

/** A count from here up is of milliseconds. Seconds reach the year 2286, or for a `unixTime` 9999. */
export function firstMillisecondsOf(type: ValueType): number {
  return type === "unixTime" ? 253_402_387_200 : 1e10;
}

/** Undefined for a value that is not a time. SQLite may hold a number in any column. */
export function readTime(stored: unknown, type: ValueType, zone: Zone): Date | undefined {
  if (typeof stored === "number") return timeFromNumber(stored, type);
  const text = textOf(stored);
  if (/^-?infinity$/.test(text)) return new Date(text.startsWith("-") ? -END_OF_TIME : END_OF_TIME);
  if (!isZeroDate(text)) return zone.parse(text);
  if (text.startsWith("0000-00-00")) return new Date(ZERO_TIME);
  // MySQL also allows a date with no day, or with no month.
  return zone.parse(text.slice(0, 10).replaceAll("-00", "-01") + text.slice(10));
}

/** Whether its month or its day is zero. */
export function isZeroDate(text: string): boolean {
  return /^\d{4}-(?:00-\d\d|\d\d-00)(?: [\d:.]+)?$/.test(text);
}

/** For a column that is mapped to `string`: the zone's clock time, with every digit. */
export function timeAsString(stored: string, zone: Zone): string {
  const hasOffset = /:\d\d(?:\.\d+)?[+-]\d\d/.test(stored);
  const date = hasOffset ? zone.parse(stored) : undefined;
  // When clocks go back, only the offset tells the two passes through an hour apart.
  const clock =
    date && !zone.isRepeated(date) ? stored.replace(/[+-][\d:]+(?=$| BC$)/, "") : stored;
  return clock.replace(
    /\.(\d*?)0*(?!\d)/,
    (_, digits: string) => digits && `.${digits.padEnd(3, "0")}`,
  );
}

export function printPostgresTime(date: Date, zone: Zone, part: "day" | "instant"): string {
  const time = date.getTime();
  if (Math.abs(time) === END_OF_TIME) return time > 0 ? "infinity" : "-infinity";
  const [, year = "", day = "", clock = ""] = /^(-?\d+)(\S+)(.*)$/.exec(zone.print(date)) ?? [];
  const rest = part === "day" ? day : day + clock + zone.offsetAt(time);
  // The year before 1 is 0 in JavaScript, and 1 BC in PostgreSQL.
  return Number(year) > 0 ? year + rest : `${String(1 - Number(year)).padStart(4, "0")}${rest} BC`;
}

/** For MySQL and SQLite, which have no year before 0. */
export function printPlainTime(date: Date, zone: Zone, part: "day" | "instant"): string {
  const text = zone.print(date);
  if (text.startsWith("-")) throw new RangeError("This database cannot store a year before 0");
  return part === "day" ? text.replace(/ .*/, "") : text;
}

export function isJulianDay(count: number): boolean {
  return !Number.isInteger(count) && count >= JULIAN_DAYS.first && count <= JULIAN_DAYS.last;
}

function timeFromNumber(count: number, type: ValueType): Date | undefined {
  const unit = Math.abs(count) < firstMillisecondsOf(type) ? 1000 : 1;
  const isJulian = type !== "unixTime" && isJulianDay(count);
  const date = new Date(Math.round(isJulian ? (count - JULIAN_DAYS.at1970) * DAY : count * unit));
  return Number.isNaN(date.getTime()) ? undefined : date;
}
