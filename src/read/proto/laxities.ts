// Mistakes that protobufjs lets through, though they would change what is generated.
import type { Diagnostic, Problem } from "../../model/diagnostic.js";
import type { ProtoFile } from "../../model/proto.js";
import { didYouMean } from "../../model/suggest.js";
import { FEATURE_VALUES } from "./features.js";
import { numberToken, optionTokens, type Statement } from "./statements.js";
import { integerOf, isString, positionOf, type Token } from "./tokens.js";

const FIELD_OPTIONS = ["default", "deprecated", "json_name", "packed"];

export function laxitiesIn(body: readonly Statement[], syntax: ProtoFile["syntax"]): Diagnostic[] {
  return body.flatMap((statement) => [
    ...declarationProblems(statement, syntax),
    ...statement.head.flatMap((token, at) => optionProblems(token, at, statement)),
    ...laxitiesIn(statement.body, syntax),
  ]);
}

function syntaxError(token: Token, problem: Problem): Diagnostic[] {
  return [{ code: "syntax", ...problem, at: positionOf(token) }];
}

function declarationProblems(statement: Statement, syntax: ProtoFile["syntax"]): Diagnostic[] {
  const { kind, name } = statement;
  if (kind !== "field" && kind !== "group" && kind !== "value") return [];
  const number = numberToken(statement);
  const [jsonName] = optionTokens(statement, "json_name");
  if (integerOf(number.text) === undefined) {
    return syntaxError(number, { message: `${number.text} is not a number`, help: "write one" });
  }
  if (kind === "group" && syntax !== "proto2") {
    return syntaxError(name, { message: "only proto2 has groups", help: "declare a message" });
  }
  if (!jsonName || isString(jsonName)) return [];
  return syntaxError(jsonName, { message: "json_name takes a string", help: "put it in quotes" });
}

function optionProblems(token: Token, at: number, { kind, head }: Statement): Diagnostic[] {
  const [before, equals, value] = [head[at - 1], head[at + 1], head[at + 2]];
  if (equals?.text !== "=" || !value || !/^(?:option|\[|,)$/.test(before?.text ?? "")) return [];

  const values = FEATURE_VALUES.get(token.text);
  if (values && !values.includes(value.text)) {
    const help = didYouMean(value.text, values) ?? `use one of: ${values.join(", ")}`;
    return syntaxError(value, { message: `${token.text} has no value ${value.text}`, help });
  }
  const known = [...(kind === "field" ? FIELD_OPTIONS : []), ...FEATURE_VALUES.keys()];
  const help = known.includes(token.text) ? undefined : didYouMean(token.text, known);
  const message = `there is no option ${token.text}, so it is ignored`;
  return help ? [{ code: "near-miss", message, at: positionOf(token), help }] : [];
}
