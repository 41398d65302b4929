// GoFrame's rule grammar: `[label@]rule[:arguments]|rule...[#message|message...]`.
import type { Located } from "../model/diagnostic.js";
import type { Rule } from "../model/shape.js";
import { BUILT_IN_NAMES } from "../runtime/rules/catalogue.js";
import { parseSpec, splitOnce } from "../runtime/rules/spec.js";

export interface RuleList {
  readonly label: string | undefined;
  readonly rules: readonly Rule[];
}

/** How far into a pattern's syntax its text has come. */
interface Nesting {
  readonly groups: number;
  readonly inClass: boolean;
  readonly inEscape: boolean;
}

const OUTSIDE: Nesting = { groups: 0, inClass: false, inEscape: false };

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
  let regex: Nesting | undefined;
  for (const piece of ruleText.split("|")) {
    if (regex && (isOpen(regex) || !isRule(piece))) {
      pieces.push(`${pieces.pop()}|${piece}`);
      regex = nestingAfter(piece, regex);
    } else {
      pieces.push(piece);
      regex = isRegexRule(piece) ? nestingAfter(piece, OUTSIDE) : undefined;
    }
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
function isOpen({ groups, inClass, inEscape }: Nesting): boolean {
  return groups > 0 || inClass || inEscape;
}

function nestingAfter(piece: string, { groups, inClass }: Nesting): Nesting {
  for (let at = 0; at < piece.length; at++) {
    const character = piece[at];
    if (character === "\\") {
      if (++at === piece.length) return { groups, inClass, inEscape: true };
    } else if (inClass) {
      inClass = character !== "]";
    } else if (character === "[") {
      inClass = true;
      // A `]` that comes first is a member of the class.
      at += /^\^?\]?/.exec(piece.slice(at + 1, at + 3))?.[0].length ?? 0;
    } else if (character === "(") groups++;
    else if (character === ")") groups--;
  }
  return { groups, inClass, inEscape: false };
}
