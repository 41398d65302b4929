// One .proto file as protobufjs parses it, with the statements that say where each thing is.
import protobuf from "protobufjs";
import { type Diagnostics, type Located, messageOf, Refusal } from "../../model/diagnostic.js";
import type { ProtoFile } from "../../model/proto.js";
import { Comments } from "./comments.js";
import { groupFaultsIn } from "./groups.js";
import { laxitiesIn } from "./laxities.js";
import { faultsIn } from "./numbering.js";
import { respell } from "./respell.js";
import { type Statement, statementsOf } from "./statements.js";
import { declarationRefusal, syntaxRefusal } from "./syntax-error.js";
import { bytesOf, isString, positionOf, type Token, tokenize } from "./tokens.js";

export interface ProtoSource extends Pick<ProtoFile, "name" | "path" | "own"> {
  readonly text: string;
}

export interface ProtoImport extends Located<string> {
  readonly isPublic: boolean;
}

export interface ParsedProto extends ProtoSource, Pick<ProtoFile, "package" | "syntax"> {
  readonly imports: readonly ProtoImport[];
  readonly statements: readonly Statement[];
  /** Statements that were reported, and that protobufjs was not shown. */
  readonly faulty: ReadonlySet<Statement>;
  /** What protobufjs made of the file's package. */
  readonly namespace: protobuf.Namespace;
  readonly comments: Comments;
}

/** Undefined for a file with a syntax error. */
export function parseProto(source: ProtoSource, diagnostics: Diagnostics): ParsedProto | undefined {
  try {
    const lexed = tokenize(source.path, source.text);
    const statements = statementsOf(lexed.tokens);
    const faults = [...groupFaultsIn(statements), ...faultsIn(statements)];
    const faulty = new Set(faults.map(({ statement }) => statement));
    const parsed = parseTokens(respell(without(faulty, lexed.tokens)), statements, source.path);
    const syntax = syntaxOf(statements);
    for (const { diagnostic } of faults) diagnostics.add(diagnostic);
    for (const diagnostic of laxitiesIn(statements, syntax)) diagnostics.add(diagnostic);
    return {
      ...source,
      package: parsed.package,
      syntax,
      imports: statements.flatMap(importOf),
      statements,
      faulty,
      namespace: parsed.package ? parsed.root.define(parsed.package) : parsed.root,
      comments: new Comments(source.text, lexed),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    diagnostics.add(error.diagnostic);
    return undefined;
  }
}

function without(statements: ReadonlySet<Statement>, tokens: readonly Token[]): readonly Token[] {
  const endsByStart = new Map([...statements].map(({ head, last }) => [head[0]?.start, last.end]));
  let end = 0;
  return tokens.filter(({ start }) => start >= (end = Math.max(end, endsByStart.get(start) ?? 0)));
}

/** With a token on each line, the line in one of protobufjs's errors tells the very token. */
function parseTokens(
  tokens: readonly Token[],
  statements: readonly Statement[],
  path: string,
): protobuf.IParserResult {
  const parse = (count: number): protobuf.IParserResult | string => {
    const lines = tokens.slice(0, count).map(({ text }) => text);
    try {
      return protobuf.parse(lines.join("\n"), { keepCase: true });
    } catch (error) {
      return messageOf(error);
    }
  };
  const result = parse(tokens.length);
  if (typeof result !== "string") return result;
  const refusal = syntaxRefusal(result, tokens, path);
  if (refusal) throw refusal;

  // This error has no line. Its place is the end of the shortest beginning of the file that gives it.
  let [passing, failing] = [0, tokens.length];
  while (failing - passing > 1) {
    const middle = (passing + failing) >>> 1;
    if (parse(middle) === result) failing = middle;
    else passing = middle;
  }
  throw declarationRefusal(result, tokens[failing - 1], statements, path);
}

function syntaxOf(statements: readonly Statement[]): ProtoFile["syntax"] {
  const [keyword, , literal] =
    statements.find(({ name, kind }) => kind === "other" && /^(?:syntax|edition)$/.test(name.text))
      ?.head ?? [];
  if (keyword?.text === "edition") return "editions";
  if (!literal) return "proto2";
  const syntax = bytesOf([literal]).toString();
  if (syntax === "proto2" || syntax === "proto3") return syntax;
  throw new Refusal({
    code: "syntax",
    message: `there is no syntax ${literal.text}`,
    at: positionOf(literal),
    help: 'write `syntax = "proto3";`',
  });
}

/** An `import option` brings in no type, and options are not resolved. */
function importOf({ kind, head }: Statement): ProtoImport[] {
  const literals = head.filter(isString);
  const [first] = literals;
  const modifier = head[1]?.text;
  if (kind !== "other" || head[0]?.text !== "import" || modifier === "option" || !first) return [];
  const value = bytesOf(literals).toString();
  return [{ value, position: positionOf(first), isPublic: modifier === "public" }];
}
