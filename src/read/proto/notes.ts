// From a field's comments to what they say: GoFrame's tags, as `v:required`, and a description.
import type { Diagnostics, Position } from "../../model/diagnostic.js";
import type { FieldNotes } from "../../model/shape.js";
import { BUILT_IN_NAMES } from "../../runtime/rules/catalogue.js";
import { parseRuleList, type RuleList } from "../rule-list.js";
import type { Line } from "./comments.js";

/** Prose may begin a line with `valid: `, so that spelling counts only right before its rules. */
const RULE_TAG = /^\s*(?:v:\s*|valid:(?=\S))/;
const DESCRIPTION_TAG = /^\s*(?:dc|des|description):\s*/;
const NO_NESTED_RULES = /^\s*nv(?::.*)?$/;
const EXAMPLE_TAG = /^\s*(?:eg|example):\s*/;
const DEFAULT_TAG = /^\s*(?:d:|default:(?=\S))/;

/** Each comment is a paragraph. */
export function descriptionIn(comments: readonly (readonly Line[])[]): string {
  const textOf = (lines: readonly Line[]): string =>
    lines
      .map(({ value }) => value.replace(DESCRIPTION_TAG, ""))
      .join("\n")
      .trim();
  return comments.map(textOf).filter(Boolean).join("\n\n");
}

export function notesIn(
  comments: readonly (readonly Line[])[],
  deprecated: boolean,
  customRules: readonly string[],
): FieldNotes {
  const lines = comments.flat();
  const lists = ruleTexts(lines.filter(isRuleLine)).map((parts) => parseJoined(parts, customRules));
  const example = lines.findLast(({ value }) => EXAMPLE_TAG.test(value));
  const isProse = (line: Line): boolean => !isRuleLine(line) && !NO_NESTED_RULES.test(line.value);
  return {
    description: descriptionIn(comments.map((comment) => comment.filter(isProse))),
    deprecated: deprecated ? "" : undefined,
    wireName: undefined,
    place: undefined,
    default: undefined,
    example: example && { ...example, value: example.value.replace(EXAMPLE_TAG, "").trim() },
    rules: lists.flatMap(({ rules }) => rules),
    label: lists.findLast(({ label }) => label !== undefined)?.label,
    skipsNestedRules: lines.some(({ value }) => NO_NESTED_RULES.test(value)),
  };
}

function isRuleLine({ value }: Line): boolean {
  return RULE_TAG.test(value);
}

/** Each `v:` line has rules of its own, unless a `|` or a `#` joins it to the one before. */
function ruleTexts(lines: readonly Line[]): [Line, ...Line[]][] {
  const texts: [Line, ...Line[]][] = [];
  for (const { value: line, position } of lines) {
    const rest = line.replace(RULE_TAG, "");
    // In a Go struct the rules are in quotes, and people bring those along.
    const value = /^"(.*)"$/.exec(rest)?.[1] ?? rest;
    const start = position.end - (rest.length + value.length) / 2;
    const part = { value, position: { ...position, start } };
    const previous = texts.at(-1);
    if (previous && (/[|#]$/.test(previous.at(-1)?.value ?? "") || /^[|#]/.test(value))) {
      previous.push(part);
    } else {
      texts.push([part]);
    }
  }
  return texts;
}

function parseJoined(parts: readonly [Line, ...Line[]], customRules: readonly string[]): RuleList {
  const { file } = parts[0].position;
  const value = parts.map((part) => part.value).join("");
  const joined = parseRuleList({ value, position: { file, start: 0, end: 0 } }, customRules);
  const inFile = ({ start, end }: Position): Position => {
    let from = 0;
    let passed = 0;
    for (const part of parts) {
      if (start >= passed) from = part.position.start + start - passed;
      passed += part.value.length;
    }
    return { file, start: from, end: from + end - start };
  };
  return {
    ...joined,
    rules: joined.rules.map((one) => ({ ...one, position: inFile(one.position) })),
  };
}

/** So that no rule is taken for prose in silence. `onFields` are where fields' comment lines start. */
export function warnOfUnreadTags(
  lines: readonly Line[],
  onFields: ReadonlySet<number>,
  diagnostics: Diagnostics,
): void {
  for (const line of lines) {
    const { value, position: at } = line;
    const isOnField = onFields.has(at.start);
    if (isRuleLine(line) && !isOnField) {
      const help = "put it right above a field, or after the field on its line";
      diagnostics.add({ code: "ignored-tag", message: "these rules are on no field", at, help });
    } else if (isOnField && DEFAULT_TAG.test(value)) {
      const help = "an unset field reads as zero, so put the default in the handler";
      diagnostics.add({
        code: "ignored-tag",
        message: "a default in a comment has no effect",
        at,
        help,
      });
    } else if (
      isOnField &&
      !isRuleLine(line) &&
      !DESCRIPTION_TAG.test(value) &&
      looksLikeRules(value)
    ) {
      const help = "rules have a comment line of their own, as `// v:required`";
      diagnostics.add({
        code: "near-miss",
        message: "this is read as text, not as rules",
        at,
        help,
      });
    }
  }
}

/** A field that is commented out, with its rules, does not. */
function looksLikeRules(text: string): boolean {
  const tag = /(?:(?:^|[\s,;])(?:v|valid)\s*[:：]|@(?:v|valid)[\s:])\s*"?([a-z][\w-]*)/i;
  return BUILT_IN_NAMES.includes(tag.exec(text)?.[1] ?? "") && !/;\s*\/\//.test(text);
}
