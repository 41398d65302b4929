// A `@security` or a `@middleware` that is misspelled, or written so that it is not read as a tag.
// Its route would be open, so this is an error where a slip in any other tag is a warning.
import type { Comment } from "oxc-parser";
import type { Diagnostic, Position, Problem } from "../../model/diagnostic.js";
import { matchesOf } from "../../model/matches.js";
import { GUARD_SYNONYM, guardMeantBy } from "../tags.js";

/** Where a comment stands: above a Req that has some guard, above one that has none, or elsewhere. */
export type Setting = "guarded" | "open" | "elsewhere";

/** Code or a scoped package, which hide what is in them; an at-sign and its word; or a Go struct's tag. */
const MARK =
  /```[^`]*```|`[^`\n]*`|@[\w-]+\/\w|(?<![\w.@])[@＠] ?([A-Za-z][\w-]*)|\b(security|middleware)(?=:")/g;
/** What follows a tag and not a word in a sentence: a list of names, and then a tag or nothing. */
const NAMES = /[ \t:=("']+[\w.?-]+(?:, ?[\w.?-]+)*["')]*[ \t*]*(?:$|[\r\n@]|(?<= )\w+:")/y;

/** Where each word that is a guard's tag, or is taken for one, starts in the file. */
export function guardMarksIn({ type, value, start }: Comment): number[] {
  // A line of a JSDoc that has been commented out, as with the rest of its operation.
  if (type === "Line" && /^\s*\/?\*/.test(value)) return [];
  return matchesOf(MARK, value)
    .filter(([, word, goTag]) => goTag ?? (word && guardMeantBy(word)))
    .map(({ index }) => start + "/*".length + index);
}

/** `read` has the starts of the comment's tags that are read as tags. */
export function unreadGuardsIn(
  comment: Comment,
  file: string,
  setting: () => Setting,
  read: ReadonlySet<number>,
): Diagnostic[] {
  const { type, value } = comment;
  const isJsDoc = type === "Block" && value.startsWith("*");
  let place: Setting | undefined;
  return matchesOf(MARK, value).flatMap((mark): Diagnostic[] => {
    const { 0: written, 1: tagged, 2: goTag, index } = mark;
    const word = tagged ?? goTag;
    const meant = word && guardMeantBy(word);
    const start = comment.start + "/*".length + index;
    if (!meant || read.has(start)) return [];

    const at: Position = { file, start, end: start + written.length };
    place ??= setting();
    const startsLine = beginsLine(value, index);
    NAMES.lastIndex = index + written.length;
    const isOnReq = place !== "elsewhere";
    const { message, help } = problemOf(written, word, meant, isJsDoc);
    if (GUARD_SYNONYM.test(word)) {
      // The app may well guard the route in its own way.
      const isNoted = place === "open" && startsLine;
      return isNoted
        ? [{ code: "foreign-tag", message: `${message}, so it guards nothing`, at, help }]
        : [];
    }
    const isMeant =
      (isJsDoc && isOnReq && startsLine) || ((isOnReq || startsLine) && NAMES.test(value));
    if (isMeant) {
      return [{ code: "bad-tag", message: `${message}, so it guards nothing`, at, help }];
    }
    // Prose may mention a guard. What stands as a tag does is still worth a warning.
    if (isJsDoc && word !== meant && written === `@${word}`) {
      return [{ code: "near-miss", message: `${message}, so it is ignored`, at, help }];
    }
    return !isJsDoc && startsLine && written === `@${meant}`
      ? [{ code: "ignored-tag", message, at, help }]
      : [];
  });
}

function beginsLine(text: string, index: number): boolean {
  let before = index - 1;
  while (/[ \t*/]/.test(text.charAt(before))) before--;
  return before < 0 || /[\r\n]/.test(text.charAt(before));
}

function problemOf(written: string, word: string, meant: string, isJsDoc: boolean): Problem {
  if (word !== meant) {
    return {
      message: `${written} is not a tag that gfgen knows`,
      help: `did you mean \`@${meant}\`?`,
    };
  }
  return {
    message: `${written} is not read ${isJsDoc ? "as it is written here" : "outside a /** */ comment"}`,
    help: `write \`/** @${meant} <name> */\` above the Req, or remove it if the route is meant to be open`,
  };
}
