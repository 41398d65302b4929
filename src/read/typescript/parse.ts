import { type ParseResult, parseSync } from "oxc-parser";
import type { Diagnostics } from "../../model/diagnostic.js";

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
