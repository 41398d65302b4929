// A module's types, written out again so that the SDK needs nothing from outside its folder.
import { type Message, type Module, operationsOf } from "../../model/api.js";
import { pascalCase } from "../../model/names.js";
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
import { reachedTypes } from "../type-names.js";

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
  /** A second name for a type that is the Req or Res of more than one operation. */
  readonly #aliases: string[] = [];
  /** A default makes a field optional to send, but a response always has it. */
  readonly #inResponses: ReadonlySet<Field>;

  /** Reqs and Ress choose their names first, and an earlier version before a later one. */
  constructor(module: Module, types: Types, file: SourceFile) {
    this.#types = types;
    const messages = module.versions.flatMap((version) =>
      version.operations
        .flatMap(({ req, res }) => [req, res])
        .map((message) => ({ message, suffix: pascalCase(version.name) })),
    );
    for (const { message, suffix } of messages) this.#nameMessage(message, suffix, file);

    const operations = operationsOf([module]).map(({ operation }) => operation);
    const others = operations.flatMap(({ responses }) =>
      responses.flatMap(({ shape }) => shape ?? []),
    );
    const reached = reachedTypes(
      [...messages.map(({ message }) => message.shape), ...others],
      types,
    );
    const order = reached.toSorted(
      (a, b) => Number(b.declared) - Number(a.declared) || a.root - b.root,
    );
    for (const { id, name, declared, shared, root } of order) {
      if (this.#names.has(id) || !(declared || shared)) continue;
      const { suffix } = messages[root] ?? messages[0] ?? {};
      const inVersion = suffix === messages[0]?.suffix ? [] : [name + suffix];
      this.#names.set(id, file.declare(name, ...inVersion));
    }

    const responses = [...operations.map(({ res }) => res.shape), ...others];
    this.#inResponses = fieldsAmong(walkShapes(responses, types));
  }

  nameOf(message: Message): string {
    return this.#messageNames.get(message) ?? message.name;
  }

  isOptional(field: Field): boolean {
    return field.optional || (field.notes?.default !== undefined && !this.#inResponses.has(field));
  }

  declarations(): string[] {
    return [...[...this.#names].map(([id, name]) => this.#declaration(id, name)), ...this.#aliases];
  }

  #nameMessage(message: Message, suffix: string, file: SourceFile): void {
    const { id } = message.shape;
    const earlier = this.#names.get(id);
    const name =
      earlier === message.name ? earlier : file.declare(message.name, message.name + suffix);
    this.#messageNames.set(message, name);
    if (earlier === undefined) this.#names.set(id, name);
    else if (earlier !== name) this.#aliases.push(`export type ${name} = ${earlier};`);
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
