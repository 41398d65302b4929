// A proto's messages, enums and services as TypeScript types.
import { rpcMethodName } from "../../model/proto-names.js";
import { rulesOf } from "../../model/proto-rules.js";
import {
  type ProtoEnum,
  type ProtoField,
  type ProtoMember,
  type ProtoMessage,
  type ProtoOneof,
  type ProtoRpc,
  type Protos,
  type ProtoService,
  typeNamed,
  type TypeUse,
} from "../../model/proto.js";
import type { FieldNotes } from "../../model/shape.js";
import { type Scalar, SCALARS } from "../../runtime/proto/scalars.js";
import { LIST_VALUE, STRUCT, TIMESTAMP, VALUE, WRAPPERS } from "../../runtime/proto/well-known.js";
import { spellSpec } from "../../runtime/rules/spec.js";
import { deprecatedTag, printDoc, printString } from "../code/print.js";
import type { Imported, SourceFile } from "../code/source-file.js";
import type { ProtoNames } from "./names.js";

const lines = (...parts: readonly string[]): string => parts.filter(Boolean).join("\n");

export function docOf(declared: { description: string; deprecated: boolean }): string {
  return printDoc([declared.description], declared.deprecated ? ["@deprecated"] : []);
}

export class ProtoTypes {
  readonly #names: ProtoNames;
  readonly #protos: Protos;
  readonly #file: SourceFile;

  constructor(file: SourceFile, names: ProtoNames, protos: Protos) {
    this.#file = file;
    this.#names = names;
    this.#protos = protos;
  }

  enum(type: ProtoEnum): string {
    const { name, keyword } = this.#names.declare(type);
    return lines(
      docOf(type),
      `${keyword}const ${name} = {`,
      ...type.values.map((value) => lines(docOf(value), `${value.name}: ${value.number},`)),
      "} as const;",
      `${keyword}type ${name} = (typeof ${name})[keyof typeof ${name}];`,
    );
  }

  message(type: ProtoMessage): string {
    const { name, keyword } = this.#names.declare(type);
    const init = this.#names.declare(type, "Init");
    const plain = this.#plainValue(type.fullName);
    const members = type.members.map((member) => this.#member(member, type));
    return lines(
      docOf(type),
      plain
        ? `${keyword}type ${name} = ${plain};`
        : lines(`${keyword}interface ${name} {`, ...members, "}"),
      `${init.keyword}type ${init.name} = ${this.#internal("Init")}<${name}>;`,
    );
  }

  /** What `connect` returns, and what the controllers must supply. */
  service(service: ProtoService): string {
    const client = this.#names.declare(service);
    const handlers = this.#names.declare(service, "Handlers");
    return lines(
      docOf(service),
      `${client.keyword}interface ${client.name} {`,
      ...service.rpcs.map((rpc) => lines(docOf(rpc), this.#call(rpc))),
      "}\n",
      `${handlers.keyword}interface ${handlers.name} {`,
      ...service.rpcs.map((rpc) => this.#handler(rpc)),
      "}",
    );
  }

  #internal(name: string): string {
    return String(this.#file.import({ name, from: "gfgen/internal", typeOnly: true }));
  }

  #named(fullName: string, derived?: "Init"): string {
    const type: Imported = this.#names.type(typeNamed(this.#protos, fullName), derived);
    return String(type);
  }

  /** The type of a well-known message that is no object to a program. */
  #plainValue(fullName: string): string | undefined {
    const scalar = WRAPPERS.get(fullName);
    if (scalar) return scalarType(scalar);
    if (fullName === TIMESTAMP) return "Date";
    if (fullName === STRUCT) return "{ [key: string]: Value }";
    if (fullName === LIST_VALUE) return "Value[]";
    return fullName === VALUE ? "null | boolean | number | string | ListValue | Struct" : undefined;
  }

  #use({ kind, name }: TypeUse): string {
    if (kind === "scalar") return scalarType(name);
    const isSpelledOut = name === TIMESTAMP || WRAPPERS.has(name);
    return (isSpelledOut ? this.#plainValue(name) : undefined) ?? this.#named(name);
  }

  #member(member: ProtoMember, message: ProtoMessage): string {
    const { key } = member;
    const docFor = (one: ProtoMember): string =>
      memberDoc({ ...one.notes, rules: rulesOf(one, message, this.#protos) });
    const type = member.kind === "oneof" ? this.#oneof(member, docFor) : this.#field(member);
    const mayBeUnset = member.kind === "oneof" || (member.label === "optional" && !member.default);
    // No object lacks a `toString`, so such a field is always there, and may be undefined.
    const mark = mayBeUnset && !(key in Object.prototype) ? "?" : "";
    return lines(docFor(member), `${key}${mark}: ${type}${mayBeUnset ? " | undefined" : ""};`);
  }

  #field({ type, label, mapKey }: ProtoField): string {
    const value = this.#use(type);
    if (mapKey === "bool") return `{ true?: ${value}; false?: ${value} }`;
    if (mapKey) {
      return `{ [key: ${SCALARS[mapKey].kind === "number" ? "number" : "string"}]: ${value} }`;
    }
    return label === "repeated" ? `${value}[]` : value;
  }

  #oneof({ fields }: ProtoOneof, docFor: (field: ProtoField) => string): string {
    const cases = fields.map((field) => {
      const { key, type } = field;
      const doc = docFor(field);
      const [tag, value] = [`case: ${printString(key)};`, `value: ${this.#use(type)};`];
      return doc ? lines("{", tag, doc, value, "}") : `{ ${tag} ${value} }`;
    });
    return cases.join(" | ");
  }

  #call(rpc: ProtoRpc): string {
    const type = typeNamed(this.#protos, rpc.req.type);
    const init = this.#named(rpc.req.type, "Init");
    const hasNoField = type.kind === "message" && type.members.length === 0;
    const req = rpc.req.stream
      ? `req: AsyncIterable<${init}> | Iterable<${init}>`
      : `req${hasNoField ? "?" : ""}: ${init}`;
    const res = `${rpc.res.stream ? "AsyncIterable" : "Promise"}<${this.#named(rpc.res.type)}>`;
    return `${rpcMethodName(rpc)}: (${req}, options?: ${this.#internal("CallOptions")}) => ${res};`;
  }

  #handler(rpc: ProtoRpc): string {
    const context = String(this.#file.import({ name: "Context", from: "gfgen", typeOnly: true }));
    const message = this.#named(rpc.req.type);
    const req = rpc.req.stream ? `AsyncIterable<${message}>` : message;
    const res = `${rpc.res.stream ? "AsyncIterable" : "Promise"}<${this.#named(rpc.res.type, "Init")}>`;
    return `${rpcMethodName(rpc)}: (ctx: ${context}, req: ${req}) => ${res};`;
  }
}

function scalarType(scalar: Scalar): string {
  const { kind } = SCALARS[scalar];
  return kind === "bytes" ? "Uint8Array" : kind;
}

/** The rules are shown as a definition's tag, and hold too where one uses the type over HTTP. */
function memberDoc({ description, deprecated, rules, label }: FieldNotes): string {
  const bare = rules.map((rule) => spellSpec({ ...rule, message: "" })).join("|");
  const messages = rules
    .map(({ message }) => message)
    .join("|")
    .replace(/\|+$/, "");
  const tag = `@v ${label === undefined ? "" : `${label}@`}${bare}${messages && `#${messages}`}`;
  return printDoc([description], [...(bare ? [tag] : []), ...deprecatedTag(deprecated)]);
}
