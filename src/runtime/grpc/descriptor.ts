// A file's table as a FileDescriptorProto, which is what reflection hands out.
import descriptor from "protobufjs/ext/descriptor.js";
import {
  type EnumNode,
  type FieldNode,
  type MessageNode,
  type TypeNode,
  typesOf,
} from "../proto/link.js";
import { scalarFromText } from "../proto/scalars.js";
import { type FileTable, jsonNameOf } from "../proto/table.js";

export function descriptorOf(file: FileTable): Uint8Array {
  const { messages, enums } = typesIn(file, file.package ?? "");
  const proto = descriptor.FileDescriptorProto.fromObject({
    name: file.name,
    package: file.package,
    syntax: file.syntax,
    edition: file.syntax === "editions" ? "EDITION_2023" : undefined,
    dependency: file.imports?.map(({ table }) => table.name),
    messageType: messages,
    enumType: enums,
    service: Object.entries(file.services ?? {}).map(([name, rpcs]) => ({
      name,
      method: Object.values(rpcs).map((rpc) => ({
        name: rpc.name,
        inputType: rpc.req,
        outputType: rpc.res,
        clientStreaming: rpc.reqStream,
        serverStreaming: rpc.resStream,
      })),
    })),
  });
  return descriptor.FileDescriptorProto.encode(proto).finish();
}

const scopeOf = (name: string): string => name.replace(/\.?\w+$/, "");
const lastOf = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

function typesIn(file: FileTable, scope: string): { messages: object[]; enums: object[] } {
  const types = [...typesOf(file).values()].filter(({ name }) => scopeOf(name) === scope);
  return {
    messages: types.flatMap((type) => (type.kind === "message" ? messageOf(type) : [])),
    enums: types.flatMap((type) => (type.kind === "enum" ? enumOf(type) : [])),
  };
}

function enumOf({ name, values, closed, file }: EnumNode): object {
  const numbers = Object.values(values);
  return {
    name: lastOf(name),
    value: Object.entries(values).map(([key, number]) => ({ name: key, number })),
    options: {
      allowAlias: new Set(numbers).size < numbers.length || undefined,
      features: closed && file.syntax === "editions" ? { enumType: "CLOSED" } : undefined,
    },
  };
}

function messageOf(message: MessageNode): object {
  const { name, file, members } = message;
  const { messages, enums } = typesIn(file, name);
  const declared = members.filter((member) => member.kind === "oneof");
  const oneofs = declared.map((oneof) => ({ name: oneof.name }));
  const field = members.flatMap((member) => {
    if (member.kind === "oneof") {
      const oneofIndex = declared.indexOf(member);
      return member.fields.map((one) => ({ ...fieldOf(one, file, true), oneofIndex }));
    }
    const plain = fieldOf(member, file, false);
    if (member.options.map) {
      const entry = mapEntryOf(member, { kind: "scalar", name: member.options.map });
      messages.push(entry);
      return { ...plain, type: "TYPE_MESSAGE", typeName: `.${name}.${entry.name}` };
    }
    if (!member.options.optional || file.syntax !== "proto3") return plain;
    // proto3 describes an optional field as the only one of a oneof.
    const oneofIndex = oneofs.push({ name: `X_${member.name}` }) - 1;
    return { ...plain, proto3Optional: true, oneofIndex };
  });
  return { name: lastOf(name), field, oneofDecl: oneofs, nestedType: messages, enumType: enums };
}

function mapEntryOf({ name, type }: FieldNode, keys: TypeNode): { name: string } {
  const entry = {
    name: `${jsonNameOf(`_${name}`)}Entry`,
    field: [
      { name: "key", number: 1, label: "LABEL_OPTIONAL", ...typeOf(keys) },
      { name: "value", number: 2, label: "LABEL_OPTIONAL", ...typeOf(type) },
    ],
    options: { mapEntry: true },
  };
  return entry;
}

function typeOf({ kind, name }: TypeNode): object {
  if (kind === "scalar") return { type: `TYPE_${name.toUpperCase()}` };
  return { type: `TYPE_${kind.toUpperCase()}`, typeName: `.${name}` };
}

function fieldOf(field: FieldNode, { syntax }: FileTable, inOneof: boolean): object {
  const { name, number, type, options } = field;
  const isProto2 = syntax === "proto2";
  const single = options.required && isProto2 ? "LABEL_REQUIRED" : "LABEL_OPTIONAL";
  const isPackable =
    options.repeated && type.kind !== "message" && !/^(?:string|bytes)$/.test(type.name);
  return {
    name,
    number,
    jsonName: options.jsonName ?? jsonNameOf(name),
    label: options.repeated || options.map ? "LABEL_REPEATED" : single,
    ...typeOf(type),
    ...(options.delimited && isProto2 && { type: "TYPE_GROUP" }),
    defaultValue: defaultOf(field),
    options:
      syntax === "editions"
        ? { features: featuresOf(field, inOneof) }
        : { packed: isPackable ? !options.expanded : undefined },
  };
}

function featuresOf({ type, options }: FieldNode, inOneof: boolean): object {
  const hasNoPresence =
    !(inOneof || options.optional || options.repeated || options.map) && type.kind !== "message";
  return {
    fieldPresence: options.required ? "LEGACY_REQUIRED" : hasNoPresence ? "IMPLICIT" : undefined,
    repeatedFieldEncoding: options.expanded && "EXPANDED",
    messageEncoding: options.delimited && "DELIMITED",
  };
}

/** As protoc spells it. */
function defaultOf({ type, options: { default: text } }: FieldNode): string | undefined {
  if (text === undefined || type.kind !== "scalar" || type.name === "string") return text;
  if (type.name !== "bytes") return text.replace("Infinity", "inf").replace("NaN", "nan");
  const bytes = [...(scalarFromText("bytes", text) as Uint8Array)];
  return bytes.map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}
