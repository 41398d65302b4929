// Users' text and values as TypeScript source, in which they stay text and values.

/** Also escapes what JSON leaves alone but an editor, a terminal or an inline script would not. */
export function printString(text: string): string {
  if (/^[\w ./:,{}#$-]*$/.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff]|<(?=\/script|!--)/gi,
    asEscape,
  );
}

export function asEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function printKey(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : printString(key);
}

/** In an object literal, a plain `__proto__` would set the prototype. */
export function printValueKey(key: string): string {
  return key === "__proto__" ? `[${printString(key)}]` : printKey(key);
}

/** On one line, for the formatter to break. Leaves out keys whose value is undefined. */
export function printValue(value: unknown): string {
  if (typeof value === "string") return printString(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  let items = "";
  if (Array.isArray(value)) {
    for (const item of value) items += (items && ", ") + printValue(item);
    return `[${items}]`;
  }
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined) items += `${items && ", "}${printValueKey(key)}: ${printValue(item)}`;
  }
  return `{ ${items} }`;
}

/** Empty if there is nothing to say. */
export function printDoc(paragraphs: readonly string[], tags: readonly string[] = []): string {
  let text = "";
  for (const paragraph of paragraphs) if (paragraph) text += (text && "\n\n") + paragraph;
  for (const tag of tags) if (tag) text += (text && "\n") + tag;
  if (!/[*@\n\r\u2028\u2029]/.test(text)) return text && `/** ${text} */`;
  const lines = text
    .replaceAll("*/", "*\\/")
    // The compiler obeys these at the start of a comment's last line.
    .replace(/@ts-(?=ignore|expect-error|nocheck)/g, "\\@ts-")
    .split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
}

export function deprecatedTag(reason: string | undefined): string[] {
  return reason === undefined ? [] : [`@deprecated ${reason}`.trimEnd()];
}
