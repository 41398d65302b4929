// Prints JSON and YAML an entry at a time, so that a document can be put together from entries that
// earlier runs printed. Both come out as Prettier would leave them.
import type { JsonObject } from "../../model/options.js";
import { printString } from "../code/print.js";
import { ENTRY_DEPTH } from "./described.js";

export interface Layout {
  readonly syntax: "json" | "yaml";
  /** One level of it. */
  readonly indent: string;
  /** The columns of that, and of a line. */
  readonly indentWidth: number;
  readonly width: number;
}

/** An object whose entries have been printed. */
export class Printed {
  readonly entries: readonly string[];

  constructor(entries: readonly string[]) {
    this.entries = entries;
  }
}

export interface Printer {
  /** A key and its value, indented. Those of the document itself have a depth of 1. */
  entry(key: string, value: unknown, depth: number): string;
  /** Lays out again an entry whose text has been changed. */
  refit(entry: string, depth: number): string;
  document(value: object): string;
}

export function printerFor(layout: Layout): Printer {
  return layout.syntax === "json" ? new JsonPrinter(layout) : new YamlPrinter();
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function keysOf(value: Record<string, unknown>): string[] {
  return Object.keys(value).filter((key) => value[key] !== undefined);
}

/** `join` copies the text, which near the top is megabytes at each level, and `+` does not. */
function joined(lines: readonly string[], separator: string, depth: number): string {
  return depth >= ENTRY_DEPTH || lines.length === 0
    ? lines.join(separator)
    : lines.reduce((text, line) => text + separator + line);
}

function scalar(value: unknown): string {
  if (typeof value === "string") return printString(value);
  return typeof value === "bigint" ? String(value) : JSON.stringify(value);
}

/** A value on one line,  and the columns that takes. */
interface Line {
  readonly text: string;
  readonly columns: number;
}

const NO_LINE: Line = { text: "", columns: Infinity };

class JsonPrinter implements Printer {
  readonly #layout: Layout;
  /** The same keys and words come thousands of times. */
  readonly #texts = new Map<string, Line>();

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  entry(key: string, value: unknown, depth: number): string {
    return this.#entry(key, value, this.#layout.indent.repeat(depth), depth, 1);
  }

  refit(entry: string, depth: number): string {
    const [[key, value] = [""]] = Object.entries<unknown>(JSON.parse(`{${entry}}`) as JsonObject);
    return this.entry(key, value, depth);
  }

  document(value: object): string {
    return `${this.#value(value, "", 0, Infinity)}\n`;
  }

  #entry(key: string, value: unknown, margin: string, depth: number, commas: number): string {
    const { text, columns } = this.#scalar(key);
    return `${margin}${text}: ${this.#value(value, margin, depth, columns + ": ".length + commas)}`;
  }

  /** `taken` is how much else is on its line, after the margin. */
  #value(value: unknown, margin: string, depth: number, taken: number): string {
    if (!isContainer(value)) return this.#scalar(value).text;
    const { indent, indentWidth, width } = this.#layout;
    const line = this.#line(value, width - depth * indentWidth - taken);
    if (line !== NO_LINE) return line.text;

    const inner = margin + indent;
    const block = (open: string, lines: readonly string[], close: string): string =>
      lines.length === 0
        ? open + close
        : `${open}\n${joined(lines, ",\n", depth)}\n${margin}${close}`;
    if (value instanceof Printed) return block("{", value.entries, "}");
    if (!Array.isArray(value)) {
      const keys = keysOf(value);
      return block(
        "{",
        keys.map((key, at) =>
          this.#entry(key, value[key], inner, depth + 1, Number(at < keys.length - 1)),
        ),
        "}",
      );
    }
    const items = value.map((item, at) =>
      this.#value(item, inner, depth + 1, Number(at < value.length - 1)),
    );
    const rows = value.every((item) => typeof item === "number")
      ? filled(items, width - (depth + 1) * indentWidth)
      : items;
    return block(
      "[",
      rows.map((row) => inner + row),
      "]",
    );
  }

  /** `NO_LINE` if it does not fit in `room` columns. */
  #line(value: unknown, room: number): Line {
    if (!isContainer(value)) return this.#scalar(value);
    if (room < 2 || value instanceof Printed || isTable(value)) return NO_LINE;
    const isList = Array.isArray(value);
    let text = "";
    let columns = isList ? 0 : 2;
    for (const key in value) {
      if (value[key] === undefined) continue;
      const head = isList ? undefined : this.#scalar(key);
      columns += head ? head.columns + 4 : 2;
      const item = this.#line(value[key], room - columns);
      if ((columns += item.columns) > room) return NO_LINE;
      text += `${text && ", "}${head ? `${head.text}: ` : ""}${item.text}`;
    }
    if (text === "") return { text: isList ? "[]" : "{}", columns: 2 };
    return { text: isList ? `[${text}]` : `{ ${text} }`, columns };
  }

  #scalar(value: unknown): Line {
    const known = typeof value === "string" && this.#texts.get(value);
    if (known) return known;
    const text = scalar(value);
    const line = { text, columns: columnsOf(text) };
    if (typeof value === "string") this.#texts.set(value, line);
    return line;
  }
}

/** Prettier gives each row of one a line, however short they are. */
function isTable(value: object): boolean {
  if (!Array.isArray(value) || value.length < 2) return false;
  return value.every(
    (row) =>
      isContainer(row) && keysOf(row).length > 1 && Array.isArray(row) === Array.isArray(value[0]),
  );
}

/** Numbers go as many to a line as fit. */
function filled(items: readonly string[], room: number): string[] {
  const rows: string[] = [];
  for (const [at, item] of items.entries()) {
    const longer = `${rows.at(-1)}, ${item}`;
    if (at > 0 && longer.length + Number(at < items.length - 1) <= room) {
      rows[rows.length - 1] = longer;
    } else rows.push(item);
  }
  return rows;
}

function columnsOf(text: string): number {
  return /[^ -~]/.test(text)
    ? text.length + (text.match(/[\u2e80-\ud7a3\uff00-\uff60]/g)?.length ?? 0)
    : text.length;
}

class YamlPrinter implements Printer {
  entry(key: string, value: unknown, depth: number): string {
    const text = yamlScalar(key);
    const block = this.#block(value, depth + 1);
    return `${"  ".repeat(depth - 1)}${text}:${block ? `\n${block}` : ` ${yamlScalar(value)}`}`;
  }

  refit(entry: string): string {
    return entry;
  }

  document(value: object): string {
    return `${this.#block(value, 1)}\n`;
  }

  /** Empty for what goes on the line of its key. */
  #block(value: unknown, depth: number): string {
    if (value instanceof Printed) return joined(value.entries, "\n", depth - 1);
    if (!isContainer(value)) return "";
    if (!Array.isArray(value)) {
      return joined(
        keysOf(value).map((key) => this.entry(key, value[key], depth)),
        "\n",
        depth - 1,
      );
    }
    const dash = `${"  ".repeat(depth - 1)}- `;
    return value
      .map((item) => dash + (this.#block(item, depth + 1).slice(dash.length) || yamlScalar(item)))
      .join("\n");
  }
}

/** Text goes bare only where no version of YAML could take it for anything else. */
function yamlScalar(value: unknown): string {
  if (isContainer(value)) return Array.isArray(value) ? "[]" : "{}";
  if (typeof value !== "string") return scalar(value);
  const isPlain =
    /^[A-Za-z$/][\w ,./{}$-]*(?<! )$/.test(value) &&
    !/^(?:true|false|null|yes|no|on|off|y|n)$/i.test(value);
  if (isPlain) return value;
  const quoted = printString(value);
  const hasOnlyQuotesEscaped = quoted === `"${value.replaceAll('"', '\\"')}"`;
  return hasOnlyQuotesEscaped && value.includes('"') ? `'${value.replaceAll("'", "''")}'` : quoted;
}
