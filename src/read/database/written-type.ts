// Reads the TypeScript type in a mapping.
import { resolve } from "node:path";
import { parseSync, type TSType, Visitor } from "oxc-parser";
import type { Form, WrittenType } from "../../model/dao.js";
import type { Problem } from "../../model/diagnostic.js";
import { withoutExtension } from "../../model/paths.js";
import type { Mapping } from "../../model/table-options.js";
import type { Disk } from "../disk.js";

const BEYOND_JSON = ["Date", "Uint8Array"];
const STRUCTURES = "Array Omit Partial Pick Readonly ReadonlyArray Record Required".split(" ");
const LEAD = "type T = ";

const GO_TYPES: readonly (readonly [go: RegExp, typescript: string])[] = [
  [/^\[\](?:byte|uint8)$/, "Uint8Array"],
  [/^u?int64$/, "bigint"],
  [/^(?:u?int\d*|float\d\d)$/, "number"],
  [/^bool$/, "boolean"],
  [/^\*?g?time\.Time$/, "Date"],
  [/^(?:\*gjson\.Json|interface\{\}|any)$/, "unknown"],
];

/** Undefined for a type of Go's that TypeScript has nothing like. */
export function readWrittenType(
  mapping: Mapping,
  root: string,
  disk: Disk,
): WrittenType | Problem | undefined {
  const text = fromGo(mapping.type.trim());
  if (/^(?:\*|map\[|[a-z]\w*\.[A-Z])/.test(text)) return undefined;
  const { program, errors, comments } = parseSync("mapping.ts", `${LEAD}${text}\n;`, {
    preserveParens: false,
  });
  const [statement, another] = program.body;
  if (
    errors.length + comments.length > 0 ||
    another ||
    statement?.type !== "TSTypeAliasDeclaration" ||
    text.endsWith(";")
  ) {
    return {
      message: `${text} is not a TypeScript type`,
      help: "write one such as number, string[] or { a: number }",
    };
  }

  const names: { name: string; start: number }[] = [];
  let hasBigint = false;
  new Visitor({
    TSBigIntKeyword: () => void (hasBigint = true),
    TSTypeReference: ({ typeName: { start } }) => {
      const name = /^[\p{ID_Continue}$]+/u.exec(text.slice(start - LEAD.length))?.[0] ?? "";
      names.push({ name, start: start - LEAD.length });
    },
  }).visit(program);
  const imported = names.filter(({ name }) => ![...BEYOND_JSON, ...STRUCTURES].includes(name));
  const from = imported[0] && sourceOf(imported[0].name, mapping, root, disk);
  if (typeof from === "object") return from;

  const ends = imported.map(({ name, start }) => start + name.length);
  const type = statement.typeAnnotation;
  return {
    text: [
      ...imported.flatMap(({ name, start }, at) => [
        text.slice(ends[at - 1], start),
        { name, from: from ?? "" },
      ]),
      text.slice(ends.at(-1)),
    ],
    form: formOf(type),
    itemForms: itemFormsOf(type),
    isBeyondJson: hasBigint || names.some(({ name }) => BEYOND_JSON.includes(name)),
    isFromPackage: from !== undefined && from === mapping.import,
  };
}

function fromGo(type: string): string {
  const known = GO_TYPES.find(([go]) => go.test(type))?.[1];
  // In JSON, which is where a list is, an integer is a number.
  return (
    known ?? (/^\[\]./.test(type) ? `${fromGo(type.slice(2)).replace("bigint", "number")}[]` : type)
  );
}

/** A file's absolute path, or a package. */
function sourceOf(
  name: string,
  { import: specifier }: Mapping,
  root: string,
  disk: Disk,
): string | Problem {
  const help = `say where it is, as in { type: ${name}, import: ./model/types.ts }, from the project's root`;
  if (!specifier) return { message: `${name} is not imported`, help };
  const stem = withoutExtension(resolve(root, specifier.replaceAll("\\", "/")));
  const file = [".ts", ".mts", ".cts", ".tsx", "/index.ts"]
    .map((ending) => stem + ending)
    .find((path) => disk.read(path));
  if (file) return resolve(file);
  return disk.resolve(resolve(root, "package.json"), specifier) && !specifier.startsWith(".")
    ? specifier
    : { message: `cannot find ${specifier}`, help };
}

function itemFormsOf(type: TSType): Form[] {
  return type.type === "TSArrayType"
    ? [formOf(type.elementType), ...itemFormsOf(type.elementType)]
    : [];
}

function formOf(type: TSType): Form {
  switch (type.type) {
    case "TSStringKeyword":
    case "TSTemplateLiteralType":
      return "string";
    case "TSNumberKeyword":
      return "number";
    case "TSBigIntKeyword":
      return "bigint";
    case "TSBooleanKeyword":
      return "boolean";
    case "TSUnknownKeyword":
      return "unknown";
    case "TSLiteralType":
      return type.literal.type === "Literal"
        ? (typeof type.literal.value as Form)
        : type.literal.type === "UnaryExpression"
          ? "number"
          : "string";
    case "TSUnionType": {
      const [form = "unknown", other] = new Set(
        type.types.filter((one) => one.type !== "TSNullKeyword").map(formOf),
      );
      return other ? "structure" : form;
    }
    case "TSTypeReference": {
      const name = type.typeName.type === "Identifier" ? type.typeName.name : "";
      return BEYOND_JSON.includes(name)
        ? (name as Form)
        : STRUCTURES.includes(name)
          ? "structure"
          : "named";
    }
    default:
      return "structure";
  }
}
