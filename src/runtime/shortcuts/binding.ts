// Binds a request that is valid, and spelled as it is declared.
import { defaultValue } from "../bind/default.js";
import { memoryOfObject, MOST_NAMED_KEYS } from "../bind/memory.js";
import { bindLeaf, copyList } from "../bind/parts.js";
import type { Rulebook } from "../bind/rulebook.js";
import { compileAlias } from "../rules/alias.js";
import type { Check } from "../rules/compile.js";
import { Subject } from "../rules/subject.js";
import { INVALID } from "../wire/leaves.js";
import { type FieldNode, isNullable, type Node, type ObjectNode } from "../wire/link.js";
import { isDictionary } from "../wire/objects.js";
import { Code, GIVE_UP, isPlainObject, type Shortcut, soleMemberOf } from "./code.js";

const NO_OTHERS: readonly Subject[] = [];

export function bindingShortcut(root: Node, rulebook: Rulebook): Shortcut<unknown> {
  return Code.compile(root, (node, code) => {
    const body = bindingCode(node, rulebook, code);
    if (!node.rules || node.kind === "union") return body;
    // An item's checks are the stricter, so what passes them passes anywhere.
    const checks = compileAlias(node).item.map((check) => checkCode(check, code));
    return `const value = (() => { ${body} })(), subject = new ${code.use(Subject)}(value);
      ${checks.join("\n")}
      return value;`;
  });
}

function bindingCode(node: Node, rulebook: Rulebook, code: Code): string {
  if (node.kind === "object") {
    return isPlainObject(node) ? objectCode(node, rulebook, code) : GIVE_UP;
  }
  if (node.kind === "union") {
    const member = soleMemberOf(node);
    if (!member) return GIVE_UP;
    const takesNull = node.members.some(({ kind, rules }) => kind === "null" && !rules);
    return `if (v === null) ${takesNull ? "return null;" : GIVE_UP} return ${code.for(member)}(v, budget);`;
  }
  if (node.kind === "list") {
    if (node.items.length > 0 || !node.rest) return GIVE_UP;
    return `if (!Array.isArray(v)) ${GIVE_UP}
        let list = v;
        for (let at = 0; at < v.length; at++) {
          const item = ${code.for(node.rest)}(v[at], budget);
          if (item === v[at]) continue;
          if (list === v) list = ${code.use(copyList)}(v, budget);
          list[at] = item;
        }
        return list;`;
  }
  const asItIs = {
    string: 'typeof v === "string"',
    boolean: 'typeof v === "boolean"',
    number: "Number.isFinite(v)",
  }[node.kind as string];
  return `if (${asItIs ?? false}) return v;
      const leaf = ${code.use(bindLeaf)}(${code.use(node)}, v, budget);
      if (leaf === ${code.use(INVALID)}) ${GIVE_UP}
      return leaf;`;
}

/** A key that is not declared may be a loose spelling of one that is. */
function objectCode(node: ObjectNode, rulebook: Rulebook, code: Code): string {
  return `if (!${code.use(isDictionary)}(v)) ${GIVE_UP}
    const object = {};
    let keys = 0, undeclared = Object.keys(v).length, sent, subject;
    ${node.fields.map((field) => fieldCode(field, rulebook.checksOf(field) ?? [], code)).join("\n")}
    if (undeclared > 0) ${GIVE_UP}
    budget?.spend(${code.use(memoryOfObject)}(keys, ${MOST_NAMED_KEYS}));
    return object;`;
}

function fieldCode(
  { key, name, node, optional, options }: FieldNode,
  checks: readonly Check[],
  code: Code,
): string {
  if (options.nv) return GIVE_UP;
  return `sent = v[${JSON.stringify(name)}];
    if (sent !== undefined) undeclared--;
    if (sent === undefined${isNullable(node) ? "" : " || sent === null"}) sent = ${defaultCode(node, options.default, code)};
    if (sent !== undefined) sent = ${code.for(node)}(sent, budget);
    if (sent !== undefined) keys++, object[${JSON.stringify(key)}] = sent;
    ${optional ? "" : `else ${GIVE_UP}`}
    ${checks.length > 0 ? `subject = new ${code.use(Subject)}(sent);` : ""}
    ${checks.map((check) => checkCode(check, code)).join("\n")}`;
}

/** A list or an object is made anew each time, since a handler may change it. */
function defaultCode(node: Node, text: string | undefined, code: Code): string {
  const value = text === undefined ? undefined : defaultValue(node, text);
  if (typeof value !== "object") return code.use(value);
  return `${code.use(defaultValue)}(${code.use(node)}, ${JSON.stringify(text)}, budget)`;
}

function checkCode({ run, others, foreach, runsOnBlank }: Check, code: Code): string {
  const runs = runsOnBlank ? "true" : "!subject.blank";
  if ("custom" in run || others.length > 0) return `if (${runs}) ${GIVE_UP}`;
  const fails = (subject: string): string =>
    `!${code.use(run.test)}(${subject}, ${code.use(NO_OTHERS)})`;
  return foreach
    ? `if (${runs}) for (const item of subject.items()) if (${fails("item")}) ${GIVE_UP}`
    : `if (${runs} && ${fails("subject")}) ${GIVE_UP}`;
}
