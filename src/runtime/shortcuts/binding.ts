// Binds a request that is valid, and spelled as it is declared.
import { defaultValue } from "../bind/default.js";
import type { Rulebook } from "../bind/rulebook.js";
import type { Check } from "../rules/compile.js";
import { Subject } from "../rules/subject.js";
import { INVALID, leafFromWire } from "../wire/leaves.js";
import { type FieldNode, hasKind, isNullable, type Node, type ObjectNode } from "../wire/link.js";
import { isDictionary } from "../wire/objects.js";
import { Code, GIVE_UP, isPlainObject, type Shortcut, soleMemberOf } from "./code.js";

const NO_OTHERS: readonly Subject[] = [];

export function bindingShortcut(root: Node, rulebook: Rulebook): Shortcut<unknown> {
  return Code.compile(root, (node, code) => {
    if (node.kind === "object") {
      return isPlainObject(node) ? objectCode(node, rulebook, code) : GIVE_UP;
    }
    if (node.kind === "union") {
      const member = soleMemberOf(node);
      if (!member) return GIVE_UP;
      return `if (v === null) ${hasKind(node, "null") ? "return null;" : GIVE_UP} return ${code.for(member)}(v);`;
    }
    if (node.kind === "list") {
      if (node.items.length > 0 || !node.rest) return GIVE_UP;
      return `if (!Array.isArray(v)) ${GIVE_UP}
        const list = [];
        for (let at = 0; at < v.length; at++) list.push(${code.for(node.rest)}(v[at]));
        return list;`;
    }
    const asItIs = {
      string: 'typeof v === "string"',
      boolean: 'typeof v === "boolean"',
      number: "Number.isFinite(v)",
    }[node.kind as string];
    return `if (${asItIs ?? false}) return v;
      const leaf = ${code.use(leafFromWire)}(${code.use(node)}, v);
      if (leaf === ${code.use(INVALID)}) ${GIVE_UP}
      return leaf;`;
  });
}

/** A key that is not declared may be a loose spelling of one that is. */
function objectCode(node: ObjectNode, rulebook: Rulebook, code: Code): string {
  return `if (!${code.use(isDictionary)}(v)) ${GIVE_UP}
    const object = {};
    let undeclared = Object.keys(v).length, sent, subject;
    ${node.fields.map((field) => fieldCode(field, rulebook.checksOf(field) ?? [], code)).join("\n")}
    if (undeclared > 0) ${GIVE_UP}
    return object;`;
}

function fieldCode(
  { key, name, node, optional, options }: FieldNode,
  checks: readonly Check[],
  code: Code,
): string {
  if (options.nv) return GIVE_UP;
  const fallback =
    options.default === undefined ? "undefined" : code.use(defaultValue(node, options.default));
  return `sent = v[${JSON.stringify(name)}];
    if (sent !== undefined) undeclared--;
    if (sent === undefined${isNullable(node) ? "" : " || sent === null"}) sent = ${fallback};
    if (sent !== undefined) sent = ${code.for(node)}(sent);
    if (sent !== undefined) object[${JSON.stringify(key)}] = sent;
    ${optional ? "" : `else ${GIVE_UP}`}
    ${checks.length > 0 ? `subject = new ${code.use(Subject)}(sent);` : ""}
    ${checks.map((check) => checkCode(check, code)).join("\n")}`;
}

function checkCode({ run, others, foreach, runsOnBlank }: Check, code: Code): string {
  const runs = runsOnBlank ? "true" : "!subject.blank";
  if ("custom" in run || others.length > 0) return `if (${runs}) ${GIVE_UP}`;
  const fails = (subject: string): string =>
    `!${code.use(run.test)}(${subject}, ${code.use(NO_OTHERS)})`;
  return `if (${runs} && ${foreach ? `subject.items().some((item) => ${fails("item")})` : fails("subject")}) ${GIVE_UP}`;
}
