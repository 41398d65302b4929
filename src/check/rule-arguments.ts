// Whether what follows a rule's colon is what the rule takes.
import { createRequire } from "node:module";
import { messageOf, type Problem } from "../model/diagnostic.js";
import type { Arguments } from "../runtime/rules/catalogue.js";
import { argumentsOf, type RuleSpec } from "../runtime/rules/spec.js";
import { timeReader } from "../runtime/time/parse.js";
import { parseDecimal } from "../runtime/wire/leaves.js";

interface Usage {
  readonly described: string;
  readonly example: string;
  readonly accepts: (args: readonly string[]) => boolean;
}

const isCount = (text: string): boolean => /^\d+$/.test(text);
const isNumber = (text: string): boolean => !Number.isNaN(parseDecimal(text));
const one = (args: readonly string[], test: (text: string) => boolean): boolean =>
  args.length === 1 && args.every(test);
const range = (args: readonly string[], test: (text: string) => boolean): boolean =>
  args.length === 2 && args.every(test) && Number(args[0]) <= Number(args[1]);
const some = (args: readonly string[]): boolean => args.length > 0;

const USAGES: Record<Arguments, Usage> = {
  none: { described: "no arguments", example: "", accepts: (args) => args.length === 0 },
  count: { described: "a whole number", example: ":6", accepts: (args) => one(args, isCount) },
  counts: {
    described: "two whole numbers, the smaller first",
    example: ":2,30",
    accepts: (args) => range(args, isCount),
  },
  number: { described: "a number", example: ":1", accepts: (args) => one(args, isNumber) },
  numbers: {
    described: "two numbers, the smaller first",
    example: ":1,100",
    accepts: (args) => range(args, isNumber),
  },
  field: {
    described: "the name of one field",
    example: ":other",
    accepts: (args) => one(args, Boolean),
  },
  fields: {
    described: "the names of fields",
    example: ":email,phone",
    accepts: (args) => some(args) && args.every(Boolean),
  },
  pairs: {
    described: "pairs of a field and a value",
    example: ":kind,company",
    accepts: (args) => some(args) && args.length % 2 === 0,
  },
  values: { described: "a comma list of values", example: ":red,green", accepts: some },
  regex: { described: "a regular expression", example: ":^[a-z]+$", accepts: some },
  format: { described: "a time format", example: ":Y-m-d", accepts: some },
};

export function argumentProblem(rule: RuleSpec, takes: Arguments): Problem | undefined {
  const { described, example, accepts } = USAGES[takes];
  if (!accepts(argumentsOf(rule))) {
    return {
      message: `${rule.name} takes ${described}`,
      help: `write it as \`${rule.name}${example}\``,
    };
  }
  try {
    if (takes === "regex") re2().RE2JS.compile(rule.pattern);
    if (takes === "format") timeReader(rule.pattern);
    return undefined;
  } catch (error) {
    const help =
      takes === "regex"
        ? "patterns are RE2, which has no lookaround or backreference; a # begins the message, so write \\x23 for one"
        : "use the letters that can be read, such as Y m d H i s";
    return { message: `${rule.name}: ${messageOf(error)}`, help };
  }
}

/** Loaded only now, since most projects have no pattern to check. */
function re2(): typeof import("re2js") {
  return createRequire(import.meta.url)("re2js") as typeof import("re2js");
}
