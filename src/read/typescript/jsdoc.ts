// Reads JSDoc from source text, so that both readers see a comment the same way.
import type { Doc, Tag } from "../../model/candidate.js";
import { type Diagnostics, LINE_END, type Position } from "../../model/diagnostic.js";
import { isForeignRule } from "../../model/foreign-rules.js";
import { matchesOf } from "../../model/matches.js";
import { isInstalled } from "../../model/paths.js";
import type { ForeignTag } from "../../model/shape.js";
import { nearest } from "../../model/suggest.js";
import { FOREIGN_TAGS, guardMeantBy, KNOWN_TAGS, longName, PROSE_TAGS, SYNONYMS } from "../tags.js";

/** The text before a declaration, back to the token before it. */
export interface Gap extends Position {
  readonly text: string;
}

/** A stretch of one line of a comment. */
interface Piece {
  readonly text: string;
  readonly start: number;
}

/** A tag and the lines after it. The comment's own text is a block with no name. */
interface Block {
  readonly name: Piece | undefined;
  readonly lines: Piece[];
}

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const REST_OF_LINE = /[^\S\n]*(?:\n|$)/y;
/** A code span, which hides what is in it, or an at-sign that begins a word. */
const SPAN_OR_TAG = /`[^`]*`|(?<!\S)@([A-Za-z][\w-]*)(?=[\s:]|$)/g;

export function docIn(gap: Gap, diagnostics: Diagnostics): Doc | undefined {
  const comments = attachedComments(gap);
  if (comments.length === 0) return undefined;

  const text: Piece[] = [];
  const tags: Tag[] = [];
  const blocks: Block[] = [];
  const foreign: ForeignTag[] = [];
  for (const comment of comments) addBlocks(comment, blocks, foreign, gap.file, diagnostics);
  for (const { name, lines } of blocks) {
    const tag = name && longName(name.text);
    if (tag) {
      const value = lines.splice(0, PROSE_TAGS.has(tag) ? lines.length : 1);
      tags.push(tagOf(tag, name, value, gap.file));
    } else if (name) continue;
    for (const line of lines) text.push(line);
  }
  const foreignTags = foreign.length > 0 && !isInstalled(gap.file) ? foreign : undefined;
  return { text: joinLines(text), tags, foreignTags };
}

/** Whether a comment ends a line of code, and so is about that line and not the next. */
export function isTrailing(text: string, start: number, end: number): boolean {
  let before = start - 1;
  while (text[before] === " " || text[before] === "\t") before--;
  if (!/[^\s{(/]/.test(text.charAt(before))) return false;
  REST_OF_LINE.lastIndex = end;
  return REST_OF_LINE.test(text);
}

/**
 * The JSDoc comments in the gap, less any that a blank line sets apart and that has no tag of ours.
 */
function attachedComments({ text, start, end }: Gap): Piece[] {
  const gap = text.slice(start, end);
  if (!gap.includes("/**")) return [];
  const kept: Piece[] = [];
  const stack: Piece[] = [];
  let previousEnd = 0;
  for (const { 0: comment, index } of matchesOf(COMMENT, gap)) {
    const at = start + index;
    if (!/^\/\*\*[^/]/.test(comment) || isTrailing(text, at, at + comment.length)) continue;
    if (/\n\s*\n/.test(gap.slice(previousEnd, index))) {
      for (const earlier of stack.splice(0)) if (hasKnownTag(earlier)) kept.push(earlier);
    }
    stack.push({ text: comment.slice("/**".length, -"*/".length), start: at + "/**".length });
    previousEnd = index + comment.length;
  }
  return kept.concat(stack);
}

function hasKnownTag({ text }: Piece): boolean {
  return matchesOf(SPAN_OR_TAG, text).some(
    ([, word = ""]) => KNOWN_TAGS.has(word) && !PROSE_TAGS.has(word),
  );
}

function linesOf(comment: Piece): Piece[] {
  let start = comment.start;
  return comment.text.split(LINE_END).map((line, index) => {
    const margin = (index === 0 ? /^\s*/ : /^\s*(?:\* ?)?/).exec(line)?.[0].length ?? 0;
    const piece = { text: line.slice(margin).trimEnd(), start: start + margin };
    start += line.length + 1;
    return piece;
  });
}

function addBlocks(
  comment: Piece,
  blocks: Block[],
  foreign: ForeignTag[],
  file: string,
  diagnostics: Diagnostics,
): void {
  let block: Block = { name: undefined, lines: [] };
  blocks.push(block);
  let fenced = false;
  for (const line of linesOf(comment)) {
    const indent = line.text.search(/\S/);
    if (line.text.startsWith("```", indent)) fenced = !fenced;
    let from = 0;
    const marks = fenced ? [] : matchesOf(SPAN_OR_TAG, line.text).filter((mark) => mark[1]);
    let next = 0;
    for (const { 0: whole, 1: word = "", index } of marks) {
      next++;
      const name = { text: word, start: line.start + index + 1 };
      if (isForeignRule(word)) {
        const value = line.text.slice(index + whole.length, marks[next]?.index).replace(/^:/, "");
        foreign.push({ name: word, value: value.trim(), position: positionOf(name, file) });
      }
      const known = longName(word) !== undefined || FOREIGN_TAGS.has(word);
      if (!known) warnOfNearMiss(name, file, diagnostics);
      const followsText = index > indent;
      // In the middle of a line, an unknown word is part of the value.
      if (!known && followsText) continue;
      if (followsText) {
        block.lines.push({ text: line.text.slice(from, index), start: line.start + from });
      }
      blocks.push((block = { name, lines: [] }));
      from = index + whole.length + (line.text[index + whole.length] === ":" ? 1 : 0);
    }
    block.lines.push({ text: line.text.slice(from), start: line.start + from });
  }
}

function tagOf(name: string, written: Piece, lines: readonly Piece[], file: string): Tag {
  const namePosition = positionOf(written, file);
  const first = lines.find((line) => line.text.trim() !== "");
  const start = first ? first.start + first.text.search(/\S/) : 0;
  const position = first ? { file, start, end: start + first.text.trim().length } : namePosition;
  return { name, value: joinLines(lines), position, namePosition };
}

/** A comment cannot hold its own end, so JSDoc spells that with a backslash. */
function joinLines(lines: readonly Piece[]): string {
  let text = "";
  for (const line of lines) text += `${line.text.trimEnd()}\n`;
  return text.trim().replaceAll("*\\/", "*/");
}

function positionOf(name: Piece, file: string): Position {
  return { file, start: name.start - 1, end: name.start + name.text.length };
}

function warnOfNearMiss(name: Piece, file: string, diagnostics: Diagnostics): void {
  const meant = isInstalled(file)
    ? undefined
    : (SYNONYMS.get(name.text) ?? nearest(name.text, KNOWN_TAGS.keys()));
  // A slip for a guard may be an error, which depends on where it stands.
  if (!meant || guardMeantBy(name.text)) return;
  diagnostics.add({
    code: "near-miss",
    message: `@${name.text} is not a tag that gfgen knows, so it is ignored`,
    at: positionOf(name, file),
    help: `did you mean \`@${meant}\`?`,
  });
}
