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

/**
 * `join` copies the text, which near the top is megabytes at each level. `+` leaves it in pieces,
 * which lower down are too many to keep.
 */
function joined(lines: readonly string[], separator: string, depth: number): string {
  return depth >= ENTRY_DEPTH || lines.length === 0
    ? lines.join(separator)
    : lines.reduce((text, line) => text + separator + line);
}

function scalar(value: unknown): string {
  if (typeof value === "string") return printString(value);
  return typeof value === "bigint" ? String(value) : JSON.stringify(value);
}

/** A value, after its key if it has one. What cannot be broken is its text. */
type Item = string | Group;

interface Group {
  readonly label: string;
  readonly value: object;
  readonly items: readonly Item[];
  /** All of it on one line, if a page could hold that. */
  readonly line: string | undefined;
}

/** Lines are made from the inside out and chosen from the outside in, so nothing is measured twice. */
class JsonPrinter implements Printer {
  readonly #layout: Layout;
  /** The same keys come thousands of times. */
  readonly #labels = new Map<string, string>();
  readonly #margins: string[] = [];

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  entry(key: string, value: unknown, depth: number): string {
    const text = this.#print(this.#item(this.#label(key), value), depth, ",".length);
    return joined([this.#layout.indent.repeat(depth), text], "", depth);
  }

  refit(entry: string, depth: number): string {
    const [[key, value] = [""]] = Object.entries<unknown>(JSON.parse(`{${entry}}`) as JsonObject);
    return this.entry(key, value, depth);
  }

  document(value: object): string {
    return `${this.#print(this.#item("", value), 0, Infinity)}\n`;
  }

  #item(label: string, value: unknown): Item {
    if (!isContainer(value)) return label + scalar(value);
    if (value instanceof Printed) {
      return value.entries.length > 0 ? { label, value, items: [], line: undefined } : `${label}{}`;
    }
    const isList = Array.isArray(value);
    const items: Item[] = [];
    if (isList) for (const one of value) items.push(this.#item("", one));
    else {
      for (const key in value) {
        if (value[key] !== undefined) items.push(this.#item(this.#label(key), value[key]));
      }
    }
    if (items.length === 0) return label + (isList ? "[]" : "{}");
    const inside = isTable(value) ? undefined : this.#inLine(items);
    const line = inside && (isList ? `${label}[${inside}]` : `${label}{ ${inside} }`);
    return { label, value, items, line };
  }

  #inLine(items: readonly Item[]): string | undefined {
    let text = "";
    for (const item of items) {
      const line = typeof item === "string" ? item : item.line;
      if (line === undefined || text.length + line.length > this.#layout.width) return undefined;
      text = text ? `${text}, ${line}` : line;
    }
    return text;
  }

  /** `after` is how many columns follow it on its line. */
  #print(item: Item, depth: number, after: number): string {
    if (typeof item === "string") return item;
    const { label, value, items, line } = item;
    const { indentWidth, width } = this.#layout;
    const room = width - depth * indentWidth;
    if (line && fits(line, room - after)) return line;

    let rows = "";
    const margin = this.#newLine(depth + 1);
    if (value instanceof Printed) {
      for (const entry of value.entries) rows += rows ? `,\n${entry}` : `\n${entry}`;
    } else if (Array.isArray(value) && isNumbers(value)) {
      rows = margin + filled(value.map(scalar), room - indentWidth).join(`,${margin}`);
    } else {
      let left = items.length;
      for (const one of items) {
        const comma = --left > 0 ? "," : "";
        rows += margin + this.#print(one, depth + 1, comma.length) + comma;
      }
    }
    const end = this.#newLine(depth);
    return Array.isArray(value) ? `${label}[${rows}${end}]` : `${label}{${rows}${end}}`;
  }

  #newLine(depth: number): string {
    return (this.#margins[depth] ??= `\n${this.#layout.indent.repeat(depth)}`);
  }

  #label(key: string): string {
    let label = this.#labels.get(key);
    if (label === undefined) this.#labels.set(key, (label = `${printString(key)}: `));
    return label;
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

/** East Asian characters take two columns. */
function fits(line: string, columns: number): boolean {
  if (line.length > columns) return false;
  if (!/[\u2e80-\uff60]/.test(line)) return true;
  return line.length + (line.match(/[\u2e80-\ud7a3\uff00-\uff60]/g)?.length ?? 0) <= columns;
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
