// Tags that nothing reads. Each would leave a field unchecked, or a route wrong or open, in
// silence.
import type { Comment } from "oxc-parser";
import type { Doc, Pair, Tag } from "../../model/candidate.js";
import { Diagnostics, LINE_END, type Problem } from "../../model/diagnostic.js";
import { matchesOf } from "../../model/matches.js";
import { isWithin } from "../../model/paths.js";
import { isUsed, markUsed, type TagUses } from "../../model/tag-uses.js";
import { GUARDS } from "../tags.js";
import { docIn, isTrailing } from "./jsdoc.js";
import type { ModuleScope } from "./module-scope.js";
import { guardMarksIn, type Setting, unreadGuardsIn } from "./unread-guards.js";

const REQ_TAGS = ["path", "method", ...GUARDS];
const RES_TAGS = ["status", "response", "responseExample"];
const OPERATION_TAG = /@(?:path|method|security|middleware|status|response(?:Example)?|resEg)\b/g;

export function checkStrayTags(
  scopes: readonly ModuleScope[],
  pairs: readonly Pair[],
  srcFolder: string,
  uses: TagUses,
  diagnostics: Diagnostics,
): void {
  const docs = [
    ...pairs.map(({ req, res }) => [req.doc, res.doc] as const),
    ...scopes.filter(({ file }) => !isWithin(srcFolder, file)).flatMap(pairDocsIn),
  ];
  const markRead = (doc: Doc | undefined, names: readonly string[]): void => {
    for (const tag of doc?.tags ?? []) {
      if (names.includes(tag.name)) markUsed(uses, tag.namePosition);
    }
  };
  for (const [req, res] of docs) {
    markRead(req, REQ_TAGS);
    markRead(res, RES_TAGS);
  }

  for (const scope of scopes) {
    const { file, text, comments } = scope;
    for (const comment of comments) {
      const { start, end } = comment;
      const problem = commentProblem(comment, text);
      if (problem) diagnostics.add({ code: "ignored-tag", ...problem, at: { file, start, end } });
      // Most are in comments that have been read already, and need not be again.
      const marks = matchesOf(OPERATION_TAG, comment.value).map(
        ({ index }) => start + "/*".length + index,
      );
      const isRead = (mark: number): boolean => isUsed(uses, { file, start: mark, end: mark });
      const hasGuard = !guardMarksIn(comment).every(isRead);
      if (!hasGuard && marks.every(isRead)) {
        continue;
      }

      const tags = docIn({ file, text, start, end }, new Diagnostics())?.tags ?? [];
      for (const tag of tags.filter(
        ({ name }) => RES_TAGS.includes(name) || REQ_TAGS.includes(name),
      )) {
        if (!isUsed(uses, tag.namePosition)) uses.unused.push(unread(tag));
      }
      if (!hasGuard) continue;
      const read = new Set(tags.map(({ namePosition }) => namePosition.start));
      for (const one of unreadGuardsIn(comment, file, () => settingOf(comment, scope), read)) {
        diagnostics.add(one);
      }
    }
  }
}

function settingOf({ start }: Comment, { declarations }: ModuleScope): Setting {
  for (const { name, gap } of declarations.values()) {
    if (start < gap.start || start >= gap.end || !name.endsWith("Req")) continue;
    const tags = docIn(gap, new Diagnostics())?.tags ?? [];
    return tags.some((tag) => GUARDS.includes(tag.name)) ? "guarded" : "open";
  }
  return "elsewhere";
}

/** A file that lends a type may define another API's operations, whose tags are read there. */
function pairDocsIn({
  declarations,
}: ModuleScope): (readonly [Doc | undefined, Doc | undefined])[] {
  return [...declarations.values()].flatMap((req) => {
    const res = req.name.endsWith("Req") && declarations.get(req.name.replace(/q$/, "s"));
    return res ? [[docIn(req.gap, new Diagnostics()), docIn(res.gap, new Diagnostics())]] : [];
  });
}

function unread({ name, namePosition: at }: Tag): TagUses["unused"][number] {
  const help = `it counts only on the type that is an operation's ${RES_TAGS.includes(name) ? "Res" : "Req"}, and is not inherited`;
  return GUARDS.includes(name)
    ? { code: "bad-tag", message: `@${name} would guard no route here`, at, help }
    : { code: "ignored-tag", message: `@${name} has no effect here`, at, help };
}

/** Whether a line that begins with `|` or `#` comes after one with rules. */
function continuesRules(comment: string): boolean {
  if (!/^[ \t*]*[|#]\S/m.test(comment)) return false;
  const lines = comment
    .split(LINE_END)
    .map((line) => line.replace(/^[\s*]*/, ""))
    .filter(Boolean);
  return lines.some(
    (line, at) => /@(?:v|valid)(?:\s|$)/.test(line) && /^[|#]\S/.test(lines[at + 1] ?? ""),
  );
}

function commentProblem({ type, value, start, end }: Comment, text: string): Problem | undefined {
  const above = "put it in a /** */ comment above what it is about";
  if (/^[ \t*]*(?:v|valid):\s*"?[a-z]/m.test(value)) {
    return { message: "GoFrame's v: has no effect here", help: "write it as /** @v required */" };
  }
  if (type !== "Block" || !value.startsWith("*")) {
    const tag = /^\s*@(v|valid|in|path|method)\s/.exec(value)?.[1];
    return tag
      ? { message: `@${tag} has no effect outside a /** */ comment`, help: above }
      : undefined;
  }
  if (continuesRules(value)) {
    return {
      message: "the line after @v is not read as rules",
      help: "keep them on one line, or begin the next with @v",
    };
  }
  const tag = /\s@(v|valid|default|in|name|path|method|status)\s/.exec(value)?.[1];
  if (!tag) return undefined;
  const isInType = /:\s*$/.test(text.slice(Math.max(0, start - 8), start));
  return isInType || isTrailing(text, start, end)
    ? { message: `@${tag} has no effect after other code on its line`, help: above }
    : undefined;
}
