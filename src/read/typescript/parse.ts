import { type Comment, type ParseResult, parseSync } from "oxc-parser";
import type { Diagnostics } from "../../model/diagnostic.js";
import { isTrailing } from "./jsdoc.js";

/** Undefined if the text has a syntax error, which is reported. */
export function parseTypeScript(
  file: string,
  text: string,
  diagnostics: Diagnostics,
): ParseResult | undefined {
  const result = parseSync(file, text, { sourceType: "module", preserveParens: false });
  // Later errors are mostly the first one's echo.
  const [error] = result.errors;
  if (!error) return result;
  const [label] = error.labels;
  diagnostics.add({
    code: "syntax",
    message: error.message,
    at: label ? { file, start: label.start, end: label.end } : file,
    help: error.helpMessage ?? "mend the syntax error, then run this again",
  });
  return undefined;
}

/** A tag in the wrong kind of comment, or in the wrong place, would leave a field unchecked. */
export function warnOfStrayTags(
  file: string,
  text: string,
  comments: readonly Comment[],
  diagnostics: Diagnostics,
): void {
  for (const { type, value, start, end } of comments) {
    const isJsDoc = type === "Block" && value.startsWith("*");
    const tags = isJsDoc ? /\s@(v|valid|default|in|name)\s/ : /^\s*@(v|valid|in|path|method)\s/;
    const tag = tags.exec(value)?.[1];
    if (!tag || (isJsDoc && !isTrailing(text, start, end))) continue;
    diagnostics.add({
      code: "ignored-tag",
      message: `@${tag} has no effect ${isJsDoc ? "after its field" : "outside a /** */ comment"}`,
      at: { file, start, end },
      help: "put it in a /** */ comment above what it is about",
    });
  }
}
