// The comment that shows a stub to be as gfgen wrote it.
//
// The built-in stub has a fixed form, so only its JSDoc needs a checksum. That mark is in the body,
// and goes when the handler is written. A stub from a user's template can be any code. Its mark is
// above it, and covers all that follows, up to the next such mark.
import { checksumOfCode, checksumOfText } from "./checksum.js";
import { lineEndOf } from "./line-ends.js";
import { withoutExtension } from "./paths.js";

const WORDS = "// This stub is yours. --clear takes it only while it is unchanged";
const MARK = `${WORDS.replace(".", "\\.")} \\((\\w+)\\)\\.`;
const WHOLE_MARK = new RegExp(`^${MARK}$`);
const MARK_ABOVE = new RegExp(`^${MARK}$`, "gm");
const MARK_LINE = new RegExp(`^[ \\t]*${MARK}\\r?\\n`, "gm");
const IMPORT = /^import\s*(?:type\s*)?\{([^}]*)\}\s*from\s*["']([^"']+)/gm;

const PENDING = "pending";

function markWith(checksum: string): string {
  return `${WORDS} (${checksum}).`;
}

export function isMark(comment: string): boolean {
  return WHOLE_MARK.test(comment);
}

export function withoutMarks(text: string): string {
  return text.replace(MARK_LINE, "");
}

/** A summary without what printing it in a comment, or wrapping that comment, may change. */
export function plainSummary(summary: string): string {
  return summary
    .replace(/[\s*\\]+/g, " ")
    .trim()
    .replace(/^./, (first) => first.toLowerCase());
}

export function summaryMark(summary: string): string {
  return markWith(checksumOfText(plainSummary(summary).replaceAll(" ", "")));
}

/** Inserts a built-in stub's mark above the statement that starts at `offset`. */
export function withSummaryMark(text: string, offset: number, summary: string): string {
  const before = text.slice(0, offset);
  const indent = /(?<=\n)[ \t]*$/.exec(before.slice(before.lastIndexOf("\n")))?.[0] ?? "";
  return before + summaryMark(summary) + lineEndOf(text) + indent + text.slice(offset);
}

/** Goes above a stub from a user's template. `withChecksums` completes it after formatting. */
export const PENDING_MARK: string = markWith(PENDING);

/** A stub from a user's template, from its mark to the next one or to the end of the file. */
export interface MarkedSpan {
  readonly start: number;
  readonly end: number;
  readonly written: string;
  /** The checksum of what is there now. */
  readonly actual: string;
  /** The local names of the imports that it uses. */
  readonly uses: readonly string[];
}

export function markedSpans(text: string): MarkedSpan[] {
  const marks = [...text.matchAll(MARK_ABOVE)];
  const imports = marks.length > 0 ? namedImports(text) : [];
  return marks.map(({ 0: mark, 1: written = "", index: start }, at) => {
    const end = marks[at + 1]?.index ?? text.length;
    const code = text.slice(start + mark.length, end);
    const words = new Set(code.split(/[^\p{ID_Continue}$]+/u));
    const used = imports.filter(({ local }) => words.has(local));
    const sources = used.map(({ local, source }) => `${local}=${source}`).sort();
    const actual = checksumOfCode(`${sources.join("|")}|${code}`);
    return { start, end, written, actual, uses: used.map(({ local }) => local) };
  });
}

/** A package, or a file's name. The rest of a path changes when a stub is moved. */
export function specifierEnd(specifier: string): string {
  return withoutExtension(specifier).replace(/.*\//, "./");
}

function namedImports(text: string): { local: string; source: string }[] {
  return [...text.matchAll(IMPORT)].flatMap(([, list = "", specifier = ""]) => {
    const from = specifierEnd(specifier);
    return list.split(",").flatMap((binding) => {
      const [, name, local = name] =
        /^(?:type\s+)?(\S+)(?:\s+as\s+(\S+))?$/.exec(binding.trim()) ?? [];
      return local ? { local, source: `${name}@${from}` } : [];
    });
  });
}

export function withChecksums(text: string): string {
  return rewriteMarks(text, ({ written }) => written === PENDING);
}

/** After an edit of gfgen's own, such as a rename, a stub that was untouched is so still. */
export function withMarksRenewed(before: string, after: string): string {
  const earlier = markedSpans(before).map(({ written, actual }) => written === actual);
  return rewriteMarks(after, (_, index) => earlier[index] ?? false);
}

function rewriteMarks(text: string, accepts: (span: MarkedSpan, index: number) => boolean): string {
  return markedSpans(text)
    .filter(accepts)
    .reduceRight(
      (result, { start, written, actual }) =>
        result.slice(0, start) + markWith(actual) + result.slice(start + markWith(written).length),
      text,
    );
}
