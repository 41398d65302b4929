import { MONTHS } from "../wire/time.js";
import { splitFormat, WEEKDAYS } from "./letters.js";

const DAY = 86_400_000;

const EAST_ASIAN_ZONES: Readonly<Record<string, string>> = {
  "China Standard Time": "CST",
  "Hong Kong Standard Time": "HKT",
  "Japan Standard Time": "JST",
  "Korean Standard Time": "KST",
};

/** A moment as seen in one zone. */
interface Moment {
  readonly date: Date;
  /** Its UTC fields read as the zone's clock does. */
  readonly wall: Date;
  readonly offset: number;
  readonly timeZone: string | undefined;
}

const pad = (number: number, width = 2): string => String(number).padStart(width, "0");
const weekday = ({ wall }: Moment): string => WEEKDAYS[wall.getUTCDay()] ?? "";
const month = ({ wall }: Moment): string => MONTHS[wall.getUTCMonth()] ?? "";
const hourOfTwelve = ({ wall }: Moment): number => wall.getUTCHours() % 12 || 12;

const LETTERS: Readonly<Record<string, (moment: Moment) => string | number>> = {
  d: ({ wall }) => pad(wall.getUTCDate()),
  j: ({ wall }) => wall.getUTCDate(),
  S: ({ wall }) => ordinalSuffix(wall.getUTCDate()),
  D: (moment) => weekday(moment).slice(0, 3),
  l: weekday,
  w: ({ wall }) => wall.getUTCDay(),
  N: ({ wall }) => wall.getUTCDay() || 7,
  z: ({ wall }) => dayOfYear(wall),
  W: ({ wall }) => isoWeek(wall),
  m: ({ wall }) => pad(wall.getUTCMonth() + 1),
  n: ({ wall }) => wall.getUTCMonth() + 1,
  M: (moment) => month(moment).slice(0, 3),
  F: month,
  t: ({ wall }) => new Date(new Date(wall).setUTCMonth(wall.getUTCMonth() + 1, 0)).getUTCDate(),
  Y: ({ wall }) => (wall.getUTCFullYear() < 0 ? "-" : "") + pad(Math.abs(wall.getUTCFullYear()), 4),
  y: ({ wall }) => pad(Math.abs(wall.getUTCFullYear()) % 100),
  H: ({ wall }) => pad(wall.getUTCHours()),
  G: ({ wall }) => wall.getUTCHours(),
  h: (moment) => pad(hourOfTwelve(moment)),
  g: hourOfTwelve,
  i: ({ wall }) => pad(wall.getUTCMinutes()),
  s: ({ wall }) => pad(wall.getUTCSeconds()),
  u: ({ wall }) => pad(wall.getUTCMilliseconds(), 3),
  a: ({ wall }) => (wall.getUTCHours() < 12 ? "am" : "pm"),
  A: ({ wall }) => (wall.getUTCHours() < 12 ? "AM" : "PM"),
  U: ({ date }) => Math.floor(date.getTime() / 1000),
  O: ({ offset }) => spellOffset(offset, ""),
  P: ({ offset }) => spellOffset(offset, ":"),
  T: abbreviation,
};

/**
 * Writes a time with gtime's format letters.
 * @param timeZone An IANA name such as `Asia/Shanghai` or `UTC`. By default, the process's zone.
 */
export function formatTime(date: Date, format = "Y-m-d H:i:s", timeZone?: string): string {
  if (Number.isNaN(date.getTime())) throw new RangeError("Cannot format an invalid Date");
  const offset = timeZone === undefined ? -date.getTimezoneOffset() : offsetIn(timeZone, date);
  const moment = { date, wall: new Date(date.getTime() + offset * 60_000), offset, timeZone };
  return splitFormat(format)
    .map(({ character, escaped }) =>
      escaped ? character : (LETTERS[character]?.(moment) ?? character),
    )
    .join("");
}

function ordinalSuffix(day: number): string {
  if (day >= 11 && day <= 13) return "th";
  return ["th", "st", "nd", "rd"][day % 10] ?? "th";
}

function dayOfYear(wall: Date): number {
  return Math.round((wall.getTime() - new Date(wall).setUTCMonth(0, 1)) / DAY);
}

/** A week belongs to the year that its Thursday is in. */
function isoWeek(wall: Date): number {
  const thursday = new Date(wall.getTime() + (4 - (wall.getUTCDay() || 7)) * DAY);
  return Math.floor(dayOfYear(thursday) / 7) + 1;
}

function spellOffset(offset: number, separator: string): string {
  const minutes = Math.trunc(Math.abs(offset));
  return `${offset < 0 ? "-" : "+"}${pad(Math.trunc(minutes / 60))}${separator}${pad(minutes % 60)}`;
}

function zoneName(
  { date, timeZone }: Pick<Moment, "date" | "timeZone">,
  timeZoneName: "short" | "long" | "longOffset",
  locale = "en-US",
): string {
  const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }).formatToParts(date);
  return parts.find((part) => part.type === "timeZoneName")?.value ?? "";
}

function offsetIn(timeZone: string, date: Date): number {
  const name = zoneName({ date, timeZone }, "longOffset");
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)/.exec(name) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** A locale knows only the abbreviations of its own region. With none, Go gives the offset too. */
function abbreviation(moment: Moment): string {
  const known = ["en-US", "en-GB", "en-AU", "en-IN"].map((locale) =>
    zoneName(moment, "short", locale),
  );
  const name =
    EAST_ASIAN_ZONES[zoneName(moment, "long")] ?? known.find((one) => /^[A-Z]+$/.test(one));
  return name ?? spellOffset(moment.offset, "");
}
