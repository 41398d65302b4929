import {
  type Clock,
  fractionToMilliseconds,
  fromClock,
  monthNumber,
  offsetMinutes,
  readTime,
} from "../wire/time.js";
import { splitFormat, WEEKDAYS } from "./letters.js";

/** Letters that can be written but say too little, or too much, to be read. */
const WRITE_ONLY = "wNSzWtU";

/**
 * RFC 822's abbreviations, in hours east. Others are taken for local time: CST means three zones.
 */
const ZONES: Readonly<Record<string, number>> = {
  UT: 0,
  UTC: 0,
  GMT: 0,
  Z: 0,
  EST: -5,
  EDT: -4,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
  CDT: -5,
};

interface Reading extends Clock {
  afternoon?: boolean;
}

type Letter = readonly [pattern: string, read: (text: string, reading: Reading) => void];

const into = (part: keyof Clock, pattern: string): Letter => [
  pattern,
  (text, reading) => (reading[part] = Number(text)),
];
const monthName = (pattern: string): Letter => [
  pattern,
  (text, reading) => (reading.month = monthNumber(text)),
];
const meridiem = (pattern: string): Letter => [
  pattern,
  (text, reading) => (reading.afternoon = /^p/i.test(text)),
];
const offset = (pattern: string): Letter => [
  `Z|${pattern}`,
  (text, reading) => (reading.offset = readOffset(text)),
];
const ignored = (words: readonly string[]): Letter => [words.join("|"), () => {}];

const LETTERS: Readonly<Record<string, Letter>> = {
  d: into("day", "\\d\\d"),
  j: into("day", "\\d\\d?"),
  D: ignored(WEEKDAYS.map((day) => day.slice(0, 3))),
  l: ignored(WEEKDAYS),
  m: into("month", "\\d\\d"),
  n: into("month", "\\d\\d?"),
  M: monthName("[A-Za-z]{3}"),
  F: monthName("[A-Za-z]{3,9}"),
  Y: into("year", "\\d{4}"),
  y: ["\\d\\d", (text, reading) => (reading.year = Number(text) + (text < "69" ? 2000 : 1900))],
  H: into("hour", "\\d\\d?"),
  G: into("hour", "\\d\\d?"),
  h: into("hour", "0\\d|1[0-2]"),
  g: into("hour", "1[0-2]|0?\\d"),
  i: into("minute", "\\d\\d"),
  s: into("second", "\\d\\d"),
  u: ["\\d{3}", (text, reading) => (reading.millisecond = fractionToMilliseconds(text))],
  a: meridiem("[ap]m"),
  A: meridiem("[AP]M"),
  O: offset("[+-]\\d{4}"),
  P: offset("[+-]\\d\\d:\\d\\d"),
  T: ["[A-Z]{1,5}|[+-]\\d\\d(?:\\d\\d)?", (text, reading) => (reading.offset ??= readZone(text))],
};

/**
 * Reads a time: by `format`, in gtime's letters, or else in any form that gtime accepts.
 * A time with no zone is local. Throws a `RangeError` for text that is not a time.
 */
export function parseTime(input: string | number | bigint, format?: string): Date {
  const text = String(input);
  const date = format === undefined ? readTime(text) : timeReader(format)(text);
  if (date) return date;
  const expected = format === undefined ? "a time" : `a time in the format "${format}"`;
  throw new RangeError(`${JSON.stringify(text)} is not ${expected}`);
}

/** Throws a `RangeError` for a format that cannot be read. */
export function timeReader(format: string): (text: string) => Date | undefined {
  const letters: Letter[] = [];
  const patterns = splitFormat(format).map(({ character, escaped }) => {
    if (!escaped && WRITE_ONLY.includes(character)) {
      throw new RangeError(
        `the letter "${character}" can only be written; for the text, use \\${character}`,
      );
    }
    const letter = escaped ? undefined : LETTERS[character];
    if (letter) letters.push(letter);
    return letter ? `(${letter[0]})` : character.replace(/[\\^$.*+?()[\]{}|]/, "\\$&");
  });
  const pattern = new RegExp(`^${patterns.join("")}$`);

  return (text) => {
    const match = pattern.exec(text);
    if (!match) return undefined;
    const reading: Reading = {
      year: 0,
      month: 1,
      day: 1,
      hour: 0,
      minute: 0,
      second: 0,
      millisecond: 0,
      offset: undefined,
    };
    letters.forEach(([, read], index) => read(match[index + 1] ?? "", reading));
    if (reading.afternoon !== undefined && reading.hour <= 12) {
      reading.hour = (reading.hour % 12) + (reading.afternoon ? 12 : 0);
    }
    return fromClock(reading);
  };
}

function readOffset(text: string): number {
  const digits = text.replace(/\D/g, "");
  return offsetMinutes(text.charAt(0), Number(digits.slice(0, 2)), Number(digits.slice(2)));
}

function readZone(text: string): number | undefined {
  if (/^[+-]/.test(text)) return readOffset(text);
  const hours = ZONES[text];
  return hours === undefined ? undefined : hours * 60;
}
