// One rule as a table holds it: `name[:arguments][#message]`.
import { isRuleName, RULES } from "./catalogue.js";

export interface RuleSpec {
  readonly name: string;
  /** The arguments as written. */
  readonly pattern: string;
  /** Empty for the rule's own. */
  readonly message: string;
}

export function parseSpec(text: string): RuleSpec {
  const [rule, message] = splitOnce(text, "#");
  const [name, pattern] = splitOnce(rule, ":");
  return { name: name.trim(), pattern: pattern.trim(), message: message.trim() };
}

export function spellSpec({ name, pattern, message }: RuleSpec): string {
  return name + (pattern && `:${pattern}`) + (message && `#${message}`);
}

export function argumentsOf({ pattern }: RuleSpec): string[] {
  return pattern === "" ? [] : pattern.split(",").map((argument) => argument.trim());
}

/** The names of the other fields that a rule looks at. */
export function fieldsNamedBy(spec: RuleSpec): string[] {
  const takes = isRuleName(spec.name) ? RULES[spec.name].takes : "none";
  if (takes === "pairs") return argumentsOf(spec).filter((_, index) => index % 2 === 0);
  return takes === "field" || takes === "fields" ? argumentsOf(spec) : [];
}

export function splitOnce(text: string, separator: string): [before: string, after: string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at + separator.length)];
}
