// A field's `[default = …]`, read from its tokens, since protobufjs rounds a 64-bit one.
import type { Diagnostics, Located } from "../../model/diagnostic.js";
import type { TypeUse } from "../../model/proto.js";
import { isInRange, type Scalar, SCALARS } from "../../runtime/proto/scalars.js";
import { optionTokens, type Statement } from "./statements.js";
import { bytesOf, integerOf, isString, positionOf, type Token } from "./tokens.js";

/** As a table has it. Whether an enum has the value is checked later. */
export function defaultOf(
  field: Statement,
  type: TypeUse,
  diagnostics: Diagnostics,
): Located<string> | undefined {
  const tokens = optionTokens(field, "default");
  const [first] = tokens;
  if (!first) return undefined;
  const position = positionOf(first);
  const value = type.kind === "scalar" ? textFor(type.name, first, tokens) : first.text;
  if (value !== undefined) return { value, position };
  const message = `the default of ${field.name.text} is no ${type.name}`;
  diagnostics.add({
    code: "bad-default",
    message,
    at: position,
    help: "give a value of that type",
  });
  return undefined;
}

function textFor(scalar: Scalar, first: Token, tokens: readonly Token[]): string | undefined {
  const { kind, range } = SCALARS[scalar];
  if (kind === "string" || kind === "bytes") {
    return isString(first)
      ? bytesOf(tokens).toString(kind === "bytes" ? "base64" : "utf8")
      : undefined;
  }
  if (kind === "boolean") return /^(?:true|false)$/.test(first.text) ? first.text : undefined;
  const integer = integerOf(first.text);
  if (range) {
    return integer !== undefined && isInRange(scalar, integer) ? String(integer) : undefined;
  }

  if (/^-?nan$/i.test(first.text)) return "NaN";
  const text = integer ? String(integer) : first.text.replace(/inf$/i, "Infinity");
  return Number.isNaN(Number(text)) ? undefined : text;
}
