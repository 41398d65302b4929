// PostgreSQL's text form of an array.

type Parser = (text: string) => unknown;

/** `delimiter` is one character: a comma for nearly every type, and a semicolon for `box`. */
export function parseArray(text: string, parser: Parser = String, delimiter = ","): unknown[] {
  const tokens = new RegExp(
    String.raw`[{}]|"[^"\\]*(?:\\[^][^"\\]*)*"|[^{}${escaped(delimiter)}]+`,
    "g",
  );
  const open: unknown[][] = [[]];
  for (const [token] of text.slice(text.indexOf("{")).matchAll(tokens)) {
    const list = open.at(-1) ?? [];
    if (token === "{") open.push((list[list.length] = []));
    else if (token === "}") open.pop();
    else if (token.startsWith('"')) list.push(parser(token.slice(1, -1).replace(/\\([^])/g, "$1")));
    else list.push(token === "NULL" ? null : parser(token));
  }
  return open[0]?.[0] as unknown[];
}

/** For an array of strings whose delimiter is not a comma, which is the only one that pg writes. */
export function printArray(items: readonly unknown[], delimiter: string): string {
  const print = (item: unknown): string => {
    if (Array.isArray(item)) return printArray(item, delimiter);
    return typeof item === "string" ? `"${item.replace(/["\\]/g, "\\$&")}"` : "NULL";
  };
  return `{${items.map(print).join(delimiter)}}`;
}

function escaped(character: string): string {
  return character.replace(/\W/, "\\$&");
}
