// Puts one of protobufjs's parse errors at its token, in words that say what to do.
import { type Problem, Refusal } from "../../model/diagnostic.js";
import { didYouMean } from "../../model/suggest.js";
import type { Statement } from "./statements.js";
import { positionOf, type Token } from "./tokens.js";

const KEYWORDS = "syntax edition package import option message enum service rpc returns".split(" ");

/** `tokens` are what protobufjs was given, one on each line. Undefined if the error names no line. */
export function syntaxRefusal(
  error: string,
  tokens: readonly Token[],
  path: string,
): Refusal | undefined {
  const [, subject = "", found, line] = /^illegal (.*?) '(.*)' \(line (\d+)\)$/s.exec(error) ?? [];
  const [, instead, expected, otherLine] =
    /^illegal token '(.*)', '(.*)' expected \(line (\d+)\)$/s.exec(error) ?? [];
  const refusal = (token: Token | undefined, problem: Problem): Refusal =>
    new Refusal({ code: "syntax", ...problem, at: token ? positionOf(token) : path });

  const culprit = instead ?? found;
  const opened = unclosedBrace(tokens);
  if (culprit === undefined || culprit === "null") {
    const help = "add the } that is missing";
    if (opened) return refusal(opened, { message: "this { is never closed", help });
  }
  if (culprit === undefined) return undefined;

  // protobufjs may have looked a token or two ahead.
  const read = tokens.slice(0, Number(otherLine ?? line));
  const near = read.findLastIndex(({ text }) => text === culprit || text.slice(1, -1) === culprit);
  const index =
    culprit === "null"
      ? tokens.length
      : near < Math.max(0, read.length - 3)
        ? read.length - 1
        : near;
  const [previous, token] = [tokens[index - 1], tokens[index]];
  const what = token ? `\`${token.text}\`` : "the end of the file";
  if (expected === ";" && previous) {
    const message = `a ; is missing after this, before ${what}`;
    return refusal(previous, { message, help: "end the statement with ;" });
  }
  const wanted = expected ? `\`${expected}\`` : WANTED[subject];
  return refusal(token ?? previous, {
    message:
      wanted && token
        ? `${wanted} was expected here, not ${what}`
        : `${what} was not expected here`,
    help: helpFor(token?.text ?? "", tokens[index + 2]?.text === "=", expected ?? subject),
  });
}

/** For an error that protobufjs raised on reading `last`, about the declaration that it is part of. */
export function declarationRefusal(
  error: string,
  last: Token | undefined,
  statements: readonly Statement[],
  path: string,
): Refusal {
  const trail: Statement[] = [];
  const holdsLast = ({ head: [first], last: end }: Statement): boolean =>
    first !== undefined && last !== undefined && first.start <= last.start && last.start < end.end;
  for (let one = statements.find(holdsLast); one; one = one.body.find(holdsLast)) trail.push(one);

  // protobufjs trips over an `extend` of anything but a message, with an error of JavaScript's.
  const extend = /is not a function|valid nested object/.test(error)
    ? trail.findLast(({ kind }) => kind === "extend")
    : undefined;
  const token = (extend ?? trail.at(-1))?.name ?? last;
  const problem = extend
    ? { message: `${extend.name.text} is not a message`, help: "name the message to extend" }
    : { message: error, help: "mend this declaration, so that protoc would take it" };
  return new Refusal({ code: "syntax", ...problem, at: token ? positionOf(token) : path });
}

const WANTED: Readonly<Record<string, string>> = {
  id: "a number",
  integer: "an integer that fits the field",
  name: "a name",
  "type name": "a name",
  "service name": "a name",
  type: "a type",
  reference: "a message's name",
  value: "a value",
  edition: 'an edition, such as "2023",',
};

const FIELD_FORM = "write a field as `string name = 1;`, with no label inside a oneof";
const HELPS: Readonly<Record<string, string>> = {
  "=": FIELD_FORM,
  id: FIELD_FORM,
  type: "a map's keys are strings, integers or bools, and any other type is a scalar or a name",
  "(": "write an rpc as `rpc Get(GetReq) returns (GetRes);`",
  ")": "write an rpc as `rpc Get(GetReq) returns (GetRes);`",
};

function helpFor(found: string, beginsField: boolean, subject: string): string {
  if (/^[^\0-~]/.test(found)) return "outside comments and strings, a proto is ASCII";
  if (/^(?:required|optional|group)$/.test(found)) {
    return `the file's syntax has no ${found} fields here: leave the word out`;
  }
  if (/^(?:syntax|edition|package)$/.test(found)) return "say it once, before any declaration";
  if (beginsField && subject === "token") {
    return 'a field belongs in a message, and has a label unless the file begins `syntax = "proto3";`';
  }
  const meant = KEYWORDS.includes(found) ? undefined : didYouMean(found, KEYWORDS);
  return meant ?? HELPS[subject] ?? "check this statement, and the end of the one before it";
}

function unclosedBrace(tokens: readonly Token[]): Token | undefined {
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.text === "{") open.push(token);
    if (token.text === "}") open.pop();
  }
  return open.at(-1);
}
