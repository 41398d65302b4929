import { type ParseResult, type ParserOptions, parseSync } from "oxc-parser";
import type { Diagnostics } from "../../model/diagnostic.js";
import { MAX_NESTING, tooDeep } from "./unsupported.js";

const OPTIONS: ParserOptions = { sourceType: "module", preserveParens: false };

/** Undefined if the text has a syntax error, which is reported. */
export function parseTypeScript(
  file: string,
  text: string,
  diagnostics: Diagnostics,
): ParseResult | undefined {
  const start = whereTooDeep(text);
  if (start !== undefined) {
    diagnostics.add(tooDeep({ file, start, end: start + 1 }));
    return undefined;
  }

  const result = parseSync(file, text, OPTIONS);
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

/** For text that has been through `parseTypeScript`. */
export function parseAgain(file: string, text: string): ParseResult {
  return parseSync(file, text, OPTIONS);
}

/** A few thousand levels would crash the parser, and the process with it. */
const PARSABLE = 1000;
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|(?:\[\]){2,}|(?<=\w)<|(?<!=)>|[[\]{}();]/g;

/** A rough count, which is why it objects only far past the limit. The readers hold to it exactly. */
function whereTooDeep(text: string): number | undefined {
  const openings = text.length < 2 * PARSABLE ? null : text.match(/[{[(<]/g);
  if (!openings || openings.length <= PARSABLE) return undefined;
  const open: { readonly token: string; readonly index: number }[] = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token.length > 1) {
      if (token.startsWith("[") && token.length > 2 * PARSABLE) return index;
    } else if ("{[(<".includes(token)) {
      if (open.push({ token, index }) > PARSABLE) return open[MAX_NESTING]?.index;
    } else if (token === ">") {
      if (open.at(-1)?.token === "<") open.pop();
    } else {
      // A `<` that is still open here was a comparison.
      while (open.at(-1)?.token === "<") open.pop();
      if (token !== ";") open.pop();
    }
  }
  return undefined;
}
