// A diagnostic as a person reads it, in the form that editors pick up from tsc.
import { styleText } from "node:util";
import { type Diagnostic, LINE_END, type Position, SEVERITIES } from "../../model/diagnostic.js";
import { compareText } from "../../model/names.js";
import { withoutPasswords } from "../../model/passwords.js";
import { relativePath } from "../../model/paths.js";
import type { Disk } from "../../read/disk.js";

export interface Presentation {
  readonly root: string;
  readonly disk: Disk;
  readonly colour: boolean;
}

const COLOURS = { error: "red", warning: "yellow", note: "cyan" } as const;
const WIDEST_EXCERPT = 160;
/** Chinese, Japanese and Korean text, and emoji, take two columns. */
const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/gu;

export function byPlace(a: Diagnostic, b: Diagnostic): number {
  const file = ({ at }: Diagnostic): string => (typeof at === "object" ? at.file : (at ?? ""));
  const start = ({ at }: Diagnostic): number => (typeof at === "object" ? at.start : -1);
  return compareText(file(a), file(b)) || start(a) - start(b);
}

export function diagnosticText(
  { code, message, at, related, help }: Diagnostic,
  presentation: Presentation,
): string {
  const severity = SEVERITIES[code];
  const paint = (text: string): string =>
    presentation.colour ? styleText(COLOURS[severity], text) : text;
  const lines = [
    `${at === undefined ? "" : `${placeText(at, presentation)} - `}${paint(severity)} ${code}: ${message}`,
  ];
  if (typeof at === "object") lines.push("", ...excerpt(at, presentation.disk, paint));
  if (related) lines.push(`  see also: ${placeText(related, presentation)}`);
  if (help) lines.push(`  help: ${help}`);
  return `${lines.join("\n")}\n`;
}

function locate(
  { file, start }: Position,
  disk: Disk,
): { line: number; column: number; text: string } {
  const { lines, starts } = linesOf(disk.read(file) ?? { text: "" });
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((starts[middle] ?? 0) <= start) low = middle;
    else high = middle - 1;
  }
  const text = lines[low] ?? "";
  const column = Math.min(start - (starts[low] ?? 0), text.length);
  return { line: low + 1, column, text: text.trimEnd() };
}

interface Lines {
  readonly lines: readonly string[];
  readonly starts: readonly number[];
}

/** A file may have thousands of diagnostics, and is split once for all of them. */
const linesByFile = new WeakMap<object, Lines>();

function linesOf(file: { readonly text: string }): Lines {
  const known = linesByFile.get(file);
  if (known) return known;
  const lines = file.text.split(LINE_END);
  let next = 0;
  const starts = lines.map((line) => (next += line.length + 1) - line.length - 1);
  linesByFile.set(file, { lines, starts });
  return { lines, starts };
}

/** From 1. The end is the first place past the span. */
export function spanOf(
  at: Position,
  disk: Disk,
): Record<"line" | "column" | "endLine" | "endColumn", number> {
  const [start, end] = [locate(at, disk), locate({ ...at, start: at.end }, disk)];
  return {
    line: start.line,
    column: start.column + 1,
    endLine: end.line,
    endColumn: end.column + 1,
  };
}

function placeText(at: Position | string, { root, disk }: Presentation): string {
  if (typeof at === "string") return relativePath(root, at) || ".";
  const { line, column } = locate(at, disk);
  return `${relativePath(root, at.file)}:${line}:${column + 1}`;
}

function excerpt(at: Position, disk: Disk, paint: (text: string) => string): string[] {
  const { line, column, text } = locate(at, disk);
  const from = column < WIDEST_EXCERPT * 0.75 ? 0 : column - WIDEST_EXCERPT / 2;
  const shown = (/\.ya?ml$/.test(at.file) ? withoutPasswords(text) : text)
    .slice(from, from + WIDEST_EXCERPT)
    .replace(/(?!\t)[\p{Cc}\u2028\u2029]/gu, " ");
  const columns = (part: string, filler: string): string =>
    part.replace(WIDE, "  ").replace(/[^\t]/gu, filler);
  const indent = columns(shown.slice(0, column - from), " ");
  const carets = columns(shown.slice(column - from, column - from + at.end - at.start), "^") || "^";
  return [
    `  ${line} | ${shown}`.trimEnd(),
    `  ${" ".repeat(String(line).length)} | ${indent}${paint(carets)}`,
  ];
}
