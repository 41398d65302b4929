// A module's types, written out again so that the SDK needs nothing from outside its folder.
import { type Message, type Module, operationsOf } from "../../model/api.js";
import {
  type Field,
  type ListShape,
  type ObjectShape,
  type Shape,
  typeWithId,
  type Types,
} from "../../model/shape.js";
import { fieldsAmong, walkShapes } from "../../model/walk.js";
import {
  deprecatedTag,
  printDoc,
  printKey,
  printString,
  printValue,
  printValueKey,
} from "../code/print.js";
import type { SourceFile } from "../code/source-file.js";
import type { EmitContext } from "../context.js";
import { type Claim, claimsOf } from "./claims.js";
import { originComment } from "./earlier-exports.js";
import { nameClaims, type Naming } from "./names.js";

const SPELLINGS: Partial<Record<Shape["kind"], string>> = { date: "Date", bytes: "Uint8Array" };
/** A user's own type may have one of these names. */
const GLOBALS: Partial<Record<Shape["kind"], string>> = {
  file: "File",
  blob: "Blob",
  stream: "ReadableStream",
  events: "AsyncIterable",
};

export class SdkTypes {
  readonly #types: Types;
  /** By id. A type with no name here is written where it is used. */
  readonly #names = new Map<string, string>();
  readonly #messageNames = new Map<Message, string>();
  readonly #namings: ReadonlyMap<Claim, Naming>;
  /** A default makes a field optional to send, but a response always has it. */
  readonly #inResponses: ReadonlySet<Field>;

  constructor(module: Module, file: SourceFile, context: EmitContext) {
    const { types } = context.api;
    this.#types = types;
    const operations = operationsOf([module]).map(({ operation }) => operation);
    const others = operations.flatMap(({ responses }) =>
      responses.flatMap(({ shape }) => shape ?? []),
    );
    const responses = [...operations.map(({ res }) => res.shape), ...others];
    this.#inResponses = fieldsAmong(walkShapes(responses, types));

    const earlierText = context.readOutput(file.path) ?? "";
    const { claims, byMessage } = claimsOf(module, others, earlierText, context);
    // To be compared with an earlier file, a type is written before the final names are known.
    for (const { id, name } of claims) if (!this.#names.has(id)) this.#names.set(id, name);
    const namings = nameClaims(claims, {
      file,
      firstVersion: claims[0]?.version ?? "",
      earlierText,
      codeOf: ({ id, name }) => this.#declaration(id, name),
    });
    this.#namings = namings;
    for (const [{ id }, { name }] of [...namings].reverse()) this.#names.set(id, name);
    for (const [message, claim] of byMessage) {
      this.#messageNames.set(message, namings.get(claim)?.name ?? message.name);
    }
  }

  nameOf(message: Message): string {
    return this.#messageNames.get(message) ?? message.name;
  }

  isOptional(field: Field): boolean {
    return field.optional || (field.notes?.default !== undefined && !this.#inResponses.has(field));
  }

  /** A type that is the Req or Res of several operations has their other names as aliases. */
  declarations(): string[] {
    const own: string[] = [];
    const aliases: string[] = [];
    for (const [{ id }, { name, origin }] of this.#namings) {
      const first = this.#names.get(id);
      const comment = origin === undefined ? "" : originComment(origin);
      if (first === name) own.push(documented(comment, this.#declaration(id, name)));
      else aliases.push(documented(comment, `export type ${name} = ${first};`));
    }
    return own.concat(aliases);
  }

  #declaration(id: string, name: string): string {
    const { shape, description, members } = typeWithId(this.#types, id);
    const doc = printDoc([description]);
    if (members?.size) {
      // Not an `enum`, which cannot be erased.
      const entries = [...members].map(
        ([key, value]) => `${printValueKey(key)}: ${printValue(value)},`,
      );
      const type = `export type ${name} = ${this.#type(shape)};`;
      return documented(
        doc,
        [`export const ${name} = {`, ...entries, "} as const;", type].join("\n"),
      );
    }
    const isInterface = shape.kind === "object" && !(shape.rest && shape.fields.length > 0);
    return documented(
      doc,
      isInterface
        ? `export interface ${name} ${this.#object(shape)}`
        : `export type ${name} = ${this.#type(shape)};`,
    );
  }

  #type(shape: Shape): string {
    switch (shape.kind) {
      case "ref":
        return this.#names.get(shape.id) ?? this.#type(typeWithId(this.#types, shape.id).shape);
      case "literal":
        return printValue(shape.value);
      case "template":
        return printTemplate(shape.texts, shape.holes);
      case "union":
        return shape.members.map((member) => this.#type(member)).join(" | ") || "never";
      case "list":
        return `${shape.readonly ? "readonly " : ""}${this.#list(shape)}`;
      case "object":
        return this.#object(shape);
      case "events":
        return `${this.#global(shape)}<${this.#type(shape.item)}>`;
      case "stream":
        return `${this.#global(shape)}<Uint8Array>`;
      default:
        return this.#global(shape) ?? SPELLINGS[shape.kind] ?? shape.kind;
    }
  }

  #global({ kind }: Shape): string | undefined {
    const name = GLOBALS[kind];
    return name && [...this.#names.values()].includes(name) ? `globalThis.${name}` : name;
  }

  /** The formatter takes away the parentheses that are not needed. */
  #list({ items, min, rest }: ListShape): string {
    const array = rest && `(${this.#type(rest)})[]`;
    if (items.length === 0 && array) return array;
    const fixed = items.map((item, index) =>
      index < min ? this.#type(item) : `(${this.#type(item)})?`,
    );
    return `[${[...fixed, ...(array ? [`...${array}`] : [])].join(", ")}]`;
  }

  /** An index signature stands apart from the fields, which then need not be of its type. */
  #object({ fields, rest }: ObjectShape): string {
    const own =
      fields.length === 0 ? "{}" : `{\n${fields.map((field) => this.#field(field)).join("\n")}\n}`;
    if (!rest) return own;
    const record = `{ [key: ${this.#type(rest.keys)}]: ${this.#type(rest.shape)} }`;
    return fields.length === 0 ? record : `${own} & ${record}`;
  }

  #field(field: Field): string {
    const { notes } = field;
    const line = `${printKey(field.key)}${this.isOptional(field) ? "?" : ""}: ${this.#type(field.shape)};`;
    if (!notes) return line;
    const tags = deprecatedTag(notes.deprecated);
    if (notes.default) tags.unshift(`@default ${notes.default.value}`);
    return documented(printDoc([notes.description], tags), line);
  }
}

function documented(doc: string, code: string): string {
  return doc ? `${doc}\n${code}` : code;
}

function printTemplate(texts: readonly string[], holes: readonly string[]): string {
  const escape = (text: string): string =>
    printString(text)
      .slice(1, -1)
      .replace(/`|\$(?=\{)/g, "\\$&");
  return `\`${texts.map((text, index) => escape(text) + (holes[index] ? `\${${holes[index]}}` : "")).join("")}\``;
}
