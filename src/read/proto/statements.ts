// Groups a proto's tokens into statements, which is all the structure that places and comments need.
import { Refusal } from "../../model/diagnostic.js";
import { positionOf, type Token } from "./tokens.js";

export interface Statement {
  readonly kind: Kind;
  /** Its tokens, up to its `;` or its `{`. */
  readonly head: readonly Token[];
  /** That `;` or `{`. */
  readonly stop: Token;
  /** Its last token: the `;`, or the `}` of its body. */
  readonly last: Token;
  /** What it declares. For a statement that declares nothing, its first token. */
  readonly name: Token;
  readonly body: readonly Statement[];
}

type Kind = Block | "field" | "group" | "value" | "rpc" | "other";
type Block = "message" | "enum" | "service" | "oneof" | "extend";

const BLOCKS: readonly string[] = ["message", "enum", "service", "oneof", "extend"];
/** As in protoc. */
const DEEPEST = 32;

/** Takes any tokens at all: whether they are a proto is for protobufjs to say. */
export function statementsOf(tokens: readonly Token[]): Statement[] {
  let at = 0;

  const block = (parent: Kind | undefined, depth: number): Statement[] => {
    const statements: Statement[] = [];
    while (at < tokens.length && tokens[at]?.text !== "}") {
      const start = at;
      at = endOfHead(tokens, start);
      const head = tokens.slice(start, at);
      const [first] = head;
      const stop = tokens[at]?.text === "}" ? undefined : tokens[at++];
      if (!first || !stop) continue;
      if (depth > DEEPEST) throw tooDeep(first);

      const { kind, name = first } = classify(head, stop, parent);
      const body = stop.text === "{" ? block(kind, depth + 1) : [];
      const last = (stop.text === "{" && tokens[at++]) || stop;
      statements.push({ kind, head, stop, last, name, body });
    }
    return statements;
  };
  return block(undefined, 0);
}

/** The braces and semicolons of an option's value are part of the head. */
function endOfHead(tokens: readonly Token[], start: number): number {
  const isOption = tokens[start]?.text === "option";
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    const text = tokens[at]?.text ?? "";
    if (text === "[" || (text === "{" && (isOption || depth > 0))) depth++;
    else if (depth > 0 && (text === "]" || text === "}")) depth--;
    else if (depth === 0 && (text === ";" || text === "{" || text === "}")) return at;
  }
  return tokens.length;
}

function classify(
  head: readonly Token[],
  stop: Token,
  parent: Kind | undefined,
): { kind: Kind; name?: Token | undefined } {
  const keyword = head[0]?.text ?? "";
  if (parent === "service" && keyword === "rpc") return { kind: "rpc", name: head[1] };

  const equals = head.findIndex(({ text }) => text === "=");
  // Counted from the end, since `export` or `local` may come first.
  const opener = head.at(-2)?.text ?? "";
  if (equals < 0 && stop.text === "{" && BLOCKS.includes(opener)) {
    return { kind: opener as Block, name: head.at(-1) };
  }
  if (equals < 1 || parent === undefined || /^(?:option|extensions)$/.test(keyword)) {
    return { kind: "other" };
  }
  const isGroup = head[equals - 2]?.text === "group";
  return {
    kind: parent === "enum" ? "value" : isGroup ? "group" : "field",
    name: head[equals - 1],
  };
}

function tooDeep(token: Token): Refusal {
  const message = `declarations are nested more than ${DEEPEST} levels deep`;
  const help = "move some of them to the top of the file";
  return new Refusal({ code: "syntax", message, at: positionOf(token), help });
}

/** The number of a field or of an enum's value. */
export function numberToken({ head, name }: Statement): Token {
  return head[head.indexOf(name) + 2] ?? name;
}

/** The statements of a body, with those of its oneofs after each. */
export function withOneofFields(body: readonly Statement[]): Statement[] {
  return body.flatMap((one) => (one.kind === "oneof" ? [one, ...one.body] : [one]));
}

/** The tokens of the value that a field's options give to `name`. */
export function optionTokens({ head }: Statement, name: string): Token[] {
  let depth = 0;
  for (const [at, { text }] of head.entries()) {
    if (text === "[" || text === "{") depth++;
    if (text === "]" || text === "}") depth--;
    if (depth !== 1 || text !== name || head[at + 1]?.text !== "=") continue;
    const rest = head.slice(at + 2);
    return rest.slice(
      0,
      rest.findIndex((token) => token.text === "," || token.text === "]"),
    );
  }
  return [];
}
