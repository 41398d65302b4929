// Reads a time in any of the forms that GoFrame's gtime accepts.

export interface Clock {
  year: number;
  /** From 1. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
  /** Minutes east of UTC; undefined for local time. */
  offset: number | undefined;
}

export const MONTHS: readonly string[] =
  "January February March April May June July August September October November December".split(
    " ",
  );

const YEAR_FIRST = /^(\d{4}|[+-]\d{6})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)/;
const DAY_FIRST = /^(\d{1,2})[-/.]([a-z]{3,9})[-/.](\d{4})(?!\d)/i;
const TIME = /^(?:[\sT:-]+(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:\.(\d{1,9}))?)?)?(?!\d))?/i;
const TIME_ALONE = /^\d\d:\d\d:\d\d(?:\.\d{1,9})?$/;
// Go prints an abbreviation after the offset, as in `+0800 CST`; the offset decides.
const ZONE = /^\s?(?:(?:Z|UTC|GMT)|(?:Z?([+-])|Z)(\d\d)(?::?(\d\d))?(?: [A-Z]{1,6}| [+-]\d+)?)$/i;
const LONGEST_TIME = 64;

/** Undefined for text that is no time, or names a day or an hour that does not exist. */
export function readTime(input: string): Date | undefined {
  const text = input.trim();
  if (text.length > LONGEST_TIME) return undefined;
  if (/^\d+$/.test(text)) return fromTimestamp(text);
  if (TIME_ALONE.test(text)) return withTime([0, 1, 1], ` ${text}`);

  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) {
    const [whole, year, month, day] = yearFirst;
    return withTime([Number(year), Number(month), Number(day)], text.slice(whole.length));
  }
  const dayFirst = DAY_FIRST.exec(text);
  if (!dayFirst) return undefined;
  const [whole, day, month = "", year] = dayFirst;
  return withTime([Number(year), monthNumber(month), Number(day)], text.slice(whole.length));
}

/** From 1; 0 for a word that is no month. */
export function monthNumber(word: string): number {
  const name = word.toLowerCase().replace(/^sept$/, "sep");
  const matches = (month: string): boolean => name === month || name === month.slice(0, 3);
  return MONTHS.findIndex((month) => matches(month.toLowerCase())) + 1;
}

export function fractionToMilliseconds(digits: string): number {
  return Number(digits.padEnd(3, "0").slice(0, 3));
}

/** Minutes east of UTC; NaN for an offset that no zone has. */
export function offsetMinutes(sign: string, hours: number, minutes: number): number {
  if (hours > 24 || minutes > 59) return NaN;
  return (sign === "-" ? -1 : 1) * (hours * 60 + minutes);
}

export function fromClock(clock: Clock): Date | undefined {
  const { year, month, day, hour, minute, second, millisecond, offset } = clock;
  if (hour > 23 || minute > 59 || second > 59) return undefined;

  // The setters take years below 100 as they are, which the constructor does not.
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  if (offset === undefined) {
    date.setFullYear(year, month - 1, day);
    date.setHours(hour, minute, second, millisecond);
  } else {
    date.setUTCHours(hour, minute - offset, second, millisecond);
  }
  return Number.isNaN(date.getTime()) ? undefined : date;
}

function withTime([year, month, day]: [number, number, number], text: string): Date | undefined {
  const [whole = "", hour = 0, minute = 0, second = 0, fraction = ""] = TIME.exec(text) ?? [];
  return fromClock({
    year,
    month,
    day,
    hour: Number(hour),
    minute: Number(minute),
    second: Number(second),
    millisecond: fractionToMilliseconds(fraction),
    offset: whole === text ? undefined : readZone(text.slice(whole.length)),
  });
}

function readZone(text: string): number {
  const zone = ZONE.exec(text);
  if (!zone) return NaN;
  // As in gtime, the offset of `Z07:00` lies west.
  const [, sign = "-", hours = 0, minutes = 0] = zone;
  return offsetMinutes(sign, Number(hours), Number(minutes));
}

/** The number of digits tells the unit: seconds, then milli-, micro- and nanoseconds. */
function fromTimestamp(digits: string): Date | undefined {
  const length = digits.replace(/^0+/, "").length;
  if (length <= 10) return new Date(Number(digits) * 1000);
  if (length <= 13) return new Date(Number(digits));
  if (length <= 16) return new Date(Number(digits.slice(0, -3)));
  return length <= 19 ? new Date(Number(digits.slice(0, -6))) : undefined;
}
