// GoFrame's rule grammar: `[label@]rule[:arguments]|rule...[#message|message...]`.
import type { Located } from "../model/diagnostic.js";
import type { Rule } from "../model/shape.js";
import { BUILT_IN_NAMES } from "../runtime/rules/catalogue.js";
import { parseSpec, splitOnce } from "../runtime/rules/spec.js";

export interface RuleList {
  readonly label: string | undefined;
  readonly rules: readonly Rule[];
}

/** Reads the form alone. Whether the names and arguments make sense is checked later. */
export function parseRuleList(
  { value, position }: Located<string>,
  customRules: readonly string[],
): RuleList {
  const [prefix = "", label] = /^([\p{L}\p{N}_]+)\s*@\s*/u.exec(value) ?? [];
  const [ruleText, messageText] = splitOnce(value.slice(prefix.length), "#");
  const messages = messageText.split("|");
  const isRule = (piece: string): boolean => {
    const { name } = parseSpec(piece);
    return BUILT_IN_NAMES.includes(name) || customRules.includes(name);
  };

  const pieces: string[] = [];
  for (const piece of ruleText.split("|")) {
    const previous = pieces.at(-1) ?? "";
    const continuesRegex = isRegexRule(previous) && (isOpen(previous) || !isRule(piece));
    pieces.push(continuesRegex ? `${pieces.pop()}|${piece}` : piece);
  }

  let start = position.start + prefix.length;
  const rules = pieces.map((piece, index) => {
    const rulePosition = { file: position.file, start, end: start + piece.trimEnd().length };
    start += piece.length + 1;
    const { name, pattern } = parseSpec(piece);
    return { position: rulePosition, name, pattern, message: messages[index]?.trim() ?? "" };
  });
  return { label, rules };
}

function isRegexRule(piece: string): boolean {
  return /^\s*(?:not-)?regex\s*:/.test(piece);
}

/** Inside a group, a class or an escape, a `|` is the pattern's own, whatever comes after it. */
function isOpen(regex: string): boolean {
  const bare = regex.replace(/\\./g, "").replace(/\[\^?\]?[^\]]*\]/g, "");
  return /\[|\\$/.test(bare) || bare.split("(").length > bare.split(")").length;
}
