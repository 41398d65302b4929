// Splits a proto into tokens and comments, each with its place, which protobufjs does not keep.
import { type Position, Refusal } from "../../model/diagnostic.js";

export interface Token extends Position {
  readonly text: string;
}

export interface Tokens {
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
}

const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?\*\//.source;
const STRING = /"(?:[^"\\\r\n]|\\[^\r\n])*"|'(?:[^'\\\r\n]|\\[^\r\n])*'/.source;
const NUMBER = /(?:\d+\.?\d*|\.\d+)[eE][+-]\d+/.source;
/** With a slash, it is the type URL in an option's value. */
const WORD = /(?:[\w.]|\/(?=\w))+/.source;
const TOKEN = new RegExp(`(${COMMENT})|${STRING}|${NUMBER}|${WORD}|(/\\*|["'])|\\S`, "gu");

/** A type's name that begins with a dot may follow these. */
const BEFORE_A_TYPE = /^(?:optional|required|repeated|stream|extend)$/;

/** Throws a Refusal for a string or a comment that never ends. */
export function tokenize(file: string, source: string): Tokens {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  for (const { 0: text, 1: comment, 2: unclosed, index: start } of source.matchAll(TOKEN)) {
    const token = { file, text, start, end: start + text.length };
    if (unclosed) throw unclosedRefusal(token);
    const last = tokens.at(-1);
    if (comment) comments.push(token);
    else if (!last || !continues(last.text, text)) tokens.push(token);
    else tokens[tokens.length - 1] = { ...token, text: last.text + text, start: last.start };
  }
  return { tokens, comments };
}

/** Space may stand around the dots of a name, and after a sign. protobufjs wants them whole. */
function continues(last: string, next: string): boolean {
  if (last === "-" || /^\.$|^[.a-z_].*\.$/i.test(last)) return /^[\w.]/.test(next);
  return /^\.(?!\d)/.test(next) && /^[.a-z_]/i.test(last) && !BEFORE_A_TYPE.test(last);
}

function unclosedRefusal(at: Token): Refusal {
  const [message, help] =
    at.text === "/*"
      ? ["this comment is never closed", "end it with */"]
      : ["this string is not closed on its line", `end it with ${at.text}`];
  return new Refusal({ code: "syntax", message, at: positionOf(at), help });
}

/** Without the text, which would make two diagnostics at one place differ. */
export function positionOf({ file, start, end }: Position): Position {
  return { file, start, end };
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

export function isString({ text }: Token): boolean {
  return /^["']/.test(text);
}

/** What adjacent string literals spell. protobufjs drops `\u` escapes, and mangles bytes. */
export function bytesOf(literals: readonly Token[]): Buffer {
  const pieces =
    /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))|[^\\]+/gu;
  const matches = literals.flatMap(({ text }) => [...text.slice(1, -1).matchAll(pieces)]);
  return Buffer.concat(
    matches.map(([whole, octal, hex, unicode, letter]) => {
      if (octal ?? hex) return Buffer.of(octal ? parseInt(octal, 8) : parseInt(hex ?? "", 16));
      if (unicode) return Buffer.from(String.fromCodePoint(parseInt(unicode.slice(1), 16)));
      const code = letter && ESCAPES[letter];
      return code ? Buffer.of(code) : Buffer.from(letter ?? whole);
    }),
  );
}

/** Decimal, hexadecimal or octal, and exact. Undefined for anything else. */
export function integerOf(text: string): bigint | undefined {
  const [, sign, digits] = /^(-?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  return BigInt(digits.replace(/^0(?=\d)/, "0o")) * (sign ? -1n : 1n);
}
