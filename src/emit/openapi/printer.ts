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

/** It writes to one list and measures without building text: a large API has a million pieces. */
class JsonPrinter implements Printer {
  readonly #layout: Layout;
  /** The same keys and words come thousands of times. */
  readonly #words = new Map<unknown, { readonly text: string; readonly columns: number }>();
  readonly #margins: string[] = [];
  #pieces: string[] = [];

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  entry(key: string, value: unknown, depth: number): string {
    this.#pieces = [];
    this.#entry(key, value, depth, 1);
    this.#pieces[0] = this.#layout.indent.repeat(depth);
    return joined(this.#pieces, "", depth);
  }

  refit(entry: string, depth: number): string {
    const [[key, value] = [""]] = Object.entries<unknown>(JSON.parse(`{${entry}}`) as JsonObject);
    return this.entry(key, value, depth);
  }

  document(value: object): string {
    this.#pieces = [];
    this.#value(value, 0, Infinity);
    return `${joined(this.#pieces, "", 0)}\n`;
  }

  #entry(key: string, value: unknown, depth: number, commas: number): void {
    const { text, columns } = this.#word(key);
    this.#pieces.push(this.#newLine(depth), text, ": ");
    this.#value(value, depth, columns + ": ".length + commas);
  }

  /** `taken` is how much else is on its line, after the margin. */
  #value(value: unknown, depth: number, taken: number): void {
    const { indentWidth, width } = this.#layout;
    const room = width - depth * indentWidth - taken;
    const pieces = this.#pieces;
    if (!isContainer(value) || this.#columns(value, room) <= room) return this.#line(value);

    const isList = Array.isArray(value);
    const start = pieces.push(isList ? "[" : "{");
    if (value instanceof Printed) {
      for (const entry of value.entries) pieces.push("\n", entry, ",");
    } else if (!isList) {
      const keys = keysOf(value);
      for (const key of keys) {
        this.#entry(key, value[key], depth + 1, Number(key !== keys.at(-1)));
        pieces.push(",");
      }
    } else if (isNumbers(value)) {
      const rows = filled(value.map(scalar), width - (depth + 1) * indentWidth);
      for (const row of rows) pieces.push(this.#newLine(depth + 1), row, ",");
    } else {
      value.forEach((item, at) => {
        pieces.push(this.#newLine(depth + 1));
        this.#value(item, depth + 1, Number(at < value.length - 1));
        pieces.push(",");
      });
    }
    // In place of the last comma.
    if (pieces.length > start) pieces[pieces.length - 1] = this.#newLine(depth);
    pieces.push(isList ? "]" : "}");
  }

  /** What it takes on one line, or anything over `room` once that is passed. */
  #columns(value: unknown, room: number): number {
    if (!isContainer(value)) return this.#word(value).columns;
    if (room < 2 || value instanceof Printed || isTable(value)) return Infinity;
    const isList = Array.isArray(value);
    let columns = 0;
    for (const key in value) {
      if (value[key] === undefined) continue;
      columns += isList ? 2 : this.#word(key).columns + 4;
      if ((columns += this.#columns(value[key], room - columns)) > room) break;
    }
    return isList && columns > 0 ? columns : columns + 2;
  }

  #line(value: unknown): void {
    const pieces = this.#pieces;
    if (!isContainer(value)) return void pieces.push(this.#word(value).text);
    const isList = Array.isArray(value);
    const start = pieces.push(isList ? "[" : "{ ");
    for (const key in value) {
      if (value[key] === undefined) continue;
      if (!isList) pieces.push(this.#word(key).text, ": ");
      this.#line(value[key]);
      pieces.push(", ");
    }
    const isEmpty = pieces.length === start;
    pieces[pieces.length - 1] = isEmpty ? (isList ? "[]" : "{}") : isList ? "]" : " }";
  }

  #newLine(depth: number): string {
    return (this.#margins[depth] ??= `\n${this.#layout.indent.repeat(depth)}`);
  }

  #word(value: unknown): { readonly text: string; readonly columns: number } {
    const known = this.#words.get(value);
    if (known) return known;
    const text = scalar(value);
    const word = { text, columns: columnsOf(text) };
    this.#words.set(value, word);
    return word;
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

function isNumbers(list: readonly unknown[]): boolean {
  return list.every((item) => typeof item === "number");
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
