// The time zone of a database's times that are stored without one.

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const TIME =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(Z|[+-]\d\d(?::?\d\d){0,2})?/;

/** The greatest time that a Date holds. It stands for PostgreSQL's `infinity`. */
export const END_OF_TIME = 8.64e15;

/** The digits after the milliseconds, which a Date has no room for. They hold while it is not changed. */
const finerDigits = new WeakMap<Date, { readonly time: number; readonly digits: string }>();

export function finerDigitsOf(date: Date): string {
  const finer = finerDigits.get(date);
  return finer?.time === date.getTime() ? finer.digits : "";
}

export class Zone {
  /** An IANA name, or an offset as `+08:00`. */
  readonly name: string;
  readonly #format: Intl.DateTimeFormat | undefined;

  static named(given: string): Zone | undefined {
    const local = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone;
    // In a link's query, a plus is read as a space.
    const name = /^local$/i.test(given) ? local() : given.replace(/^ /, "+");
    if (/^(?:(?:Etc\/)?(?:UTC|GMT)|Z)$/i.test(name)) return new Zone("+00:00");
    if (/^[+-](?:0\d|1[0-4]):[0-5]\d$/.test(name)) return new Zone(name);
    try {
      return new Zone(
        name,
        new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" }),
      );
    } catch {
      return undefined;
    }
  }

  constructor(name: string, format?: Intl.DateTimeFormat) {
    this.name = name;
    this.#format = format;
  }

  get isFixed(): boolean {
    return !this.#format;
  }

  /** As `+08:00`. */
  offsetAt(time: number): string {
    if (!this.#format) return this.name;
    return /[+-]\d\d:\d\d(?::\d\d)?/.exec(this.#format.format(time))?.[0] ?? "+00:00";
  }

  /** As `2024-01-02 15:04:05.678`, with no fraction if it has none, as SQLite writes its own. */
  print(date: Date): string {
    const time = date.getTime();
    if (Number.isNaN(time)) throw new RangeError("An invalid Date cannot be stored");
    const wall = new Date(time + millisecondsIn(this.offsetAt(time))).toISOString();
    return `${wall.slice(0, -1)}${finerDigitsOf(date)}`
      .replace("T", " ")
      .replace(/^\+0*|\.000$/g, "");
  }

  /** Undefined for text that is no time, such as MySQL's `0000-00-00`. */
  parse(text: string): Date | undefined {
    const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = "", offset] =
      TIME.exec(text) ?? [];
    if (!Number(month) || !Number(day)) return undefined;
    const date = new Date(0);
    date.setUTCFullYear(
      text.endsWith(" BC") ? 1 - Number(year) : Number(year),
      Number(month) - 1,
      Number(day),
    );
    const wall = date.setUTCHours(
      Number(hour),
      Number(minute),
      Number(second),
      Number(fraction.padEnd(3, "0").slice(0, 3)),
    );
    // PostgreSQL has later years than JavaScript.
    if (!(wall < END_OF_TIME - 2 * DAY)) return new Date(END_OF_TIME);
    const time = date.setTime(offset ? wall - millisecondsIn(offset) : this.#instantsAt(wall)[0]);
    const digits = fraction.slice(3).replace(/0+$/, "");
    if (digits) finerDigits.set(date, { time, digits });
    return date;
  }

  /** Whether the clocks show this time twice, because they go back. */
  isRepeated(date: Date): boolean {
    const time = date.getTime();
    return (
      time < END_OF_TIME && this.#instantsAt(time + millisecondsIn(this.offsetAt(time))).length > 1
    );
  }

  /** Whether the two zones' clocks agree, judged by a day of each week since 1970. */
  keepsTimeWith(other: Zone): boolean {
    const end = Date.now() + 1000 * DAY;
    for (let time = 0; time < end; time += 7 * DAY) {
      if (this.offsetAt(time) !== other.offsetAt(time)) return false;
    }
    return true;
  }

  /** When the clocks show a time. One that they skip gets the offset from before the change. */
  #instantsAt(wall: number): [number, ...number[]] {
    const withOffsetAt = (time: number): number => wall - millisecondsIn(this.offsetAt(time));
    const [before, after] = [withOffsetAt(wall - DAY), withOffsetAt(wall + DAY)];
    if (before === after || withOffsetAt(after) !== after) return [before];
    return withOffsetAt(before) === before ? [before, after] : [after];
  }
}

function millisecondsIn(offset: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = offset.match(/\d\d/g)?.map(Number) ?? [];
  return (offset.startsWith("-") ? -1 : 1) * ((hours * 60 + minutes) * MINUTE + seconds * 1000);
}
