// Writes, as JSON text, a result that is of its declared type.
import { encode } from "../wire/encode.js";
import { stringifyJson } from "../wire/json.js";
import { hasKind, isNullable, type Node, type ObjectNode } from "../wire/link.js";
import { isDictionary } from "../wire/objects.js";
import { Code, GIVE_UP, isPlainObject, type Shortcut, soleMemberOf } from "./code.js";

/** `JSON.stringify` costs more to call than a short text does to look through. */
function quoted(text: string): string {
  return /^[ !#-[\]-~]*$/.test(text) ? `"${text}"` : JSON.stringify(text);
}

const DAY = 86_400_000;
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, "0"));
let lastDay = { number: NaN, text: "" };

/** `toISOString` is slow, and is needed only for the day, which the times of a response often share. */
function quotedTime(date: Date): string {
  const time = date.getTime();
  const number = Math.floor(time / DAY);
  if (number !== lastDay.number) lastDay = { number, text: date.toISOString().slice(0, -13) };
  const within = time - number * DAY;
  const digits = (unit: number, base: number): string | undefined =>
    TWO_DIGITS[Math.floor(within / unit) % base];
  return `"${lastDay.text}${digits(3_600_000, 24)}:${digits(60_000, 60)}:${digits(1000, 60)}.${digits(10, 100)}${within % 10}Z"`;
}

function generally(node: Node, value: unknown): string {
  const text = stringifyJson(encode(node, value, "", "throw")) as string | undefined;
  if (text === undefined) throw new TypeError("JSON has no such value");
  return text;
}

export function writingShortcut(root: Node): Shortcut<string> {
  return Code.compile(
    root,
    (node, code) => `${usualCode(node, code)} return ${code.use(generally)}(${code.use(node)}, v);`,
  );
}

function usualCode(node: Node, code: Code): string {
  if (node.serialized) return "";
  switch (node.kind) {
    case "string":
      return `if (typeof v === "string") return ${code.use(quoted)}(v);`;
    case "number":
      return 'if (Number.isFinite(v)) return "" + v;';
    case "boolean":
      return 'if (typeof v === "boolean") return v ? "true" : "false";';
    case "bigint":
      return `if (typeof v === "bigint") return '"' + v + '"';`;
    case "date":
      return `if (v instanceof Date && v.constructor === Date) return ${code.use(quotedTime)}(v);`;
    case "enum": {
      const texts = new Map([...node.values].map((value) => [value, stringifyJson(value)]));
      return `const text = ${code.use(texts)}.get(v); if (text !== undefined) return text;`;
    }
    case "union": {
      const member = soleMemberOf(node);
      const ifNull = hasKind(node, "null") ? 'if (v === null) return "null";' : "";
      return member ? `${ifNull} if (v != null) return ${code.for(member)}(v);` : "";
    }
    case "list":
      if (node.items.length > 0 || !node.rest) return "";
      return `if (!Array.isArray(v)) ${GIVE_UP}
        let text = "[";
        for (let at = 0; at < v.length; at++) text += (at > 0 ? "," : "") + ${code.for(node.rest)}(v[at]);
        return text + "]";`;
    default:
      return isPlainObject(node) ? objectCode(node, code) : "";
  }
}

function objectCode({ fields }: ObjectNode, code: Code): string {
  const entries = fields.map(({ key, name, node, optional }, at) => {
    const head = `${JSON.stringify(name)}:`;
    const [bare, afterComma] = [head, `,${head}`].map((text) => JSON.stringify(text));
    const isNeverFirst = fields.slice(0, at).some((earlier) => !earlier.optional);
    const isThere = optional ? (isNullable(node) ? "item !== undefined" : "item != null") : "true";
    return `item = v[${JSON.stringify(key)}];
      if (${isThere}) text += (${isNeverFirst ? "true" : 'text !== "{"'} ? ${afterComma} : ${bare}) + ${code.for(node)}(item);`;
  });
  return `if (!${code.use(isDictionary)}(v)) ${GIVE_UP}
    let text = "{", item;
    ${entries.join("\n")}
    return text + "}";`;
}
