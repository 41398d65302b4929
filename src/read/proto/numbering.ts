// Names and numbers that are used twice, reserved, or out of range. protobufjs stops at the first
// of these that it notices, and does not say where it was.
import type { Diagnostic } from "../../model/diagnostic.js";
import { numberToken, type Statement, withOneofFields } from "./statements.js";
import { bytesOf, integerOf, isString, positionOf } from "./tokens.js";

export interface Fault {
  readonly statement: Statement;
  readonly diagnostic: Diagnostic;
}

type Range = readonly [low: number, high: number];

const FIELD_NUMBERS: Range = [1, 2 ** 29 - 1];
const ENUM_NUMBERS: Range = [-(2 ** 31), 2 ** 31 - 1];
const PROTOBUFS_OWN: Range = [19_000, 19_999];

const within = (number: number, [low, high]: Range): boolean => number >= low && number <= high;
const isNumbered = ({ kind }: Statement): boolean => /^(?:field|group|value)$/.test(kind);
const numberOf = (statement: Statement): number => Number(integerOf(numberToken(statement).text));

export function faultsIn(body: readonly Statement[], parent?: Statement): Fault[] {
  const members = withOneofFields(body);
  const inner = members.filter(({ kind }) => /^(?:message|group|enum|service)$/.test(kind));
  return [
    ...(parent?.kind === "enum" ? [] : nameFaults(members)),
    ...(parent ? numberFaults(members, parent) : []),
    ...inner.flatMap((one) => faultsIn(one.body, one)),
  ];
}

/** An enum's values are names of the scope that the enum is in. */
function nameFaults(members: readonly Statement[]): Fault[] {
  const declared = members
    .flatMap((one) => (one.kind === "enum" ? [one, ...one.body] : [one]))
    .filter(({ kind }) => kind !== "other" && kind !== "extend");
  const seen = new Map<string, Statement>();
  return declared.flatMap((statement): Fault[] => {
    const { text } = statement.name;
    const at = positionOf(statement.name);
    if (text === "__proto__") {
      const message = "JavaScript keeps the name __proto__ for itself";
      return [{ statement, diagnostic: { code: "bad-name", message, at, help: "rename it" } }];
    }
    const first = seen.get(text);
    seen.set(text, first ?? statement);
    if (!first) return [];
    const help = [first.kind, statement.kind].includes("value")
      ? "an enum's values share the scope around it, so begin each with the enum's name"
      : "rename one of them";
    const related = positionOf(first.name);
    const message = `${text} is declared twice`;
    return [{ statement, diagnostic: { code: "name-clash", message, at, related, help } }];
  });
}

function numberFaults(members: readonly Statement[], parent: Statement): Fault[] {
  const isEnum = parent.kind === "enum";
  const limits = isEnum ? ENUM_NUMBERS : FIELD_NUMBERS;
  const { names, ranges } = reservedIn(members, limits);
  const numbered = members.filter(isNumbered).filter((one) => !Number.isNaN(numberOf(one)));
  const allowsAlias = members.some(
    ({ head }) => head[1]?.text === "allow_alias" && head[3]?.text === "true",
  );
  const barred = isEnum ? ranges : [...ranges, PROTOBUFS_OWN];
  const owners = new Map<number, Statement>();

  return numbered.flatMap((statement): Fault[] => {
    const number = numberOf(statement);
    const first = owners.get(number);
    owners.set(number, first ?? statement);
    const name = statement.name.text;
    if (names.includes(name)) {
      const message = `${parent.name.text} has reserved the name ${name}`;
      const at = positionOf(statement.name);
      return [{ statement, diagnostic: { code: "bad-name", message, at, help: "choose another" } }];
    }

    let why: string | undefined;
    if (!within(number, limits)) why = `is not from ${limits.join(" to ")}`;
    else if (ranges.some((range) => within(number, range))) {
      why = `${parent.name.text} has reserved`;
    } else if (!isEnum && within(number, PROTOBUFS_OWN)) why = "protobuf keeps for itself";
    else if (first && !allowsAlias) why = `${first.name.text} already has`;
    if (why === undefined) return [];

    const free = freeNumber(numbered.map(numberOf), barred, limits);
    const alias = isEnum && first ? ", or add `option allow_alias = true;`" : "";
    const diagnostic: Diagnostic = {
      code: "bad-number",
      message: `${name} has the number ${numberToken(statement).text}, which ${why}`,
      at: positionOf(numberToken(statement)),
      related: first && positionOf(numberToken(first)),
      help: `give it a number that was never used${free === undefined ? "" : `, such as ${free}`}${alias}`,
    };
    return [{ statement, diagnostic }];
  });
}

/** Past the highest, since a gap may be a deleted field's. */
function freeNumber(
  used: readonly number[],
  barred: readonly Range[],
  limits: Range,
): number | undefined {
  const isAllowed = (number: number): boolean =>
    within(number, limits) && !barred.some((range) => within(number, range));
  const highest = used.filter(isAllowed).reduce((a, b) => Math.max(a, b), 0);
  const candidates = [highest, ...barred.map(([, high]) => high)].map((number) => number + 1);
  return candidates.sort((a, b) => a - b).find((number) => number > highest && isAllowed(number));
}

/** The numbers that are kept for extensions count as reserved. */
function reservedIn(
  members: readonly Statement[],
  [, max]: Range,
): { names: string[]; ranges: Range[] } {
  const names: string[] = [];
  const ranges: Range[] = [];
  for (const { kind, head } of members) {
    if (kind !== "other" || !/^(?:reserved|extensions)$/.test(head[0]?.text ?? "")) continue;
    for (const [at, token] of head.entries()) {
      if (token.text === "[") break;
      if (at !== 1 && head[at - 1]?.text !== ",") continue;
      const low = integerOf(token.text);
      const end = head[at + 1]?.text === "to" ? (head[at + 2]?.text ?? "") : token.text;
      if (low !== undefined) ranges.push([Number(low), Number(integerOf(end) ?? max)]);
      else names.push(isString(token) ? bytesOf([token]).toString() : token.text);
    }
  }
  return { names, ranges };
}
