// Values whose JavaScript form depends on their column's declared type, or on the database.

/** A JSON value as the database gave it. It is parsed only if the column's type says so. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A date or a time as the database gave it, with every digit. */
export class TimeText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** An array as PostgreSQL gave it. Only the text has its bounds, as in `[0:1]={a,b}`. */
export class ArrayText {
  readonly text: string;
  readonly items: readonly unknown[];

  constructor(text: string, items: readonly unknown[]) {
    this.text = text;
    this.items = items;
  }
}

/** A decimal for MySQL, which would treat one in quotes as a float. */
export class DecimalText {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

export function hasText(value: unknown): value is JsonText | TimeText | ArrayText {
  return value instanceof JsonText || value instanceof TimeText || value instanceof ArrayText;
}

export function textOf(value: unknown): string {
  if (hasText(value)) return value.text;
  return value instanceof Uint8Array ? asBuffer(value).toString() : String(value);
}

export function asBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
