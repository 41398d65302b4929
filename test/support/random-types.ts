// Random definition files, as source text.
import fc from "fast-check";

const NAMED = 4;
const KEYS = [
  "a",
  "b",
  "id",
  "userName",
  "user_name",
  "constructor",
  "__proto__",
  "class",
  '"x-y"',
  '"名字"',
  "7",
];
const LEAVES = [
  "string",
  "number",
  "boolean",
  "bigint",
  "Date",
  "Uint8Array",
  "unknown",
  "null",
  '"on"',
  '"on" | "off"',
  '"1" | 1',
  "1 | 2 | -3",
  "true",
  "10n",
  "Colour",
  "Colour.Red",
];

/** `prefix` keeps the names of one sample apart from those of the next. */
export function definitions(prefix: string) {
  const names = Array.from({ length: NAMED }, (_, index) => `${prefix}T${index}`);
  const reference = fc.constantFrom(...names);

  const { type, fields } = fc.letrec<{ type: string; fields: string; object: string }>((tie) => ({
    type: fc.oneof(
      { maxDepth: 3, depthSize: "small", withCrossShrink: true },
      { weight: 4, arbitrary: fc.constantFrom(...LEAVES) },
      // A reference always has a way out, so that every type has finite values.
      reference.chain((name) =>
        fc.constantFrom(`${name}[]`, `${name} | null`, `Record<string, ${name}>`),
      ),
      tie("type").chain((item) =>
        fc.constantFrom(
          `(${item})[]`,
          `ReadonlyArray<${item}>`,
          `Record<string, ${item}>`,
          `{ [key: number]: ${item} }`,
        ),
      ),
      fc
        .tuple(tie("type"), tie("type"))
        .chain(([a, b]) =>
          fc.constantFrom(`[${a}, ${b}]`, `[${a}, (${b})?]`, `[${a}, ...(${b})[]]`),
        ),
      fc.tuple(tie("type"), tie("type")).map(([a, b]) => `${a} | ${b}`),
      fc
        .tuple(tie("fields"), tie("fields"))
        .map(([a, b]) => `{ kind: "x"; ${a} } | { kind: "y"; ${b} }`),
      fc.tuple(tie("object"), tie("object")).map(([a, b]) => `${a} | ${b}`),
      fc.tuple(tie("object"), tie("type")).map(([a, b]) => `(${a} & { joined: ${b} })`),
      tie("object"),
    ),
    object: tie("fields").map((list) => `{ own: number; ${list} }`),
    fields: fc
      .uniqueArray(fc.tuple(fc.constantFrom(...KEYS), fc.boolean(), fc.nat(5), tie("type")), {
        selector: ([key]) => key,
        maxLength: 3,
      })
      .map((list) =>
        list
          .map(([key, optional, comment, fieldType]) => {
            const doc =
              [
                `/** About it. @name wire${KEYS.indexOf(key)} */`,
                "/**\n * Text.\n * @v required\n */",
              ][comment] ?? "";
            return `\n${doc}\n${key}${optional ? "?" : ""}: ${fieldType};`;
          })
          .join(""),
      ),
  }));

  const named = fc.tuple(
    ...names.map((name, index) =>
      fc
        .tuple(fields, type)
        .map(([list, own]) =>
          index % 2 === 0
            ? `type ${name} = { ${list} };`
            : `interface ${name} extends ${prefix}Base { own${index}: ${own}; ${list} }`,
        ),
    ),
  );
  const places = fc.constantFrom("body", "query", "header", "cookie", "path");
  return fc.tuple(named, fields, type, type, type, places, fc.constantFrom("post", "get")).map(
    ([types, list, inherited, placed, res, place, method]) => `
      interface ${prefix}Base { inherited?: ${inherited} }
      ${types.join("\n")}
      /** @method ${place === "body" ? "post" : method} @path /${prefix}${place === "path" ? "/{placed}" : ""} */
      export interface ${prefix}Req {
        /** @in ${place} */
        placed: ${placed}; ${list}
      }
      export type ${prefix}Res = ${res};`,
  );
}

export const PRELUDE = 'enum Colour { Red = "red", Green = "green" }\nexport type Used = Colour;\n';
