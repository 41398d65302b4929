// Describes linked types to protobufjs, which reads and writes the bytes and the JSON.
import protobuf from "protobufjs/light.js";
import { meter } from "./field-budget.js";
import {
  type EnumNode,
  type FieldNode,
  type MessageNode,
  messageNamed,
  type NamedNode,
  typesOf,
} from "./link.js";
import { type FileTable, fullName, jsonNameOf, withImports } from "./table.js";

interface Scope {
  nested?: Record<string, Scope>;
}

const roots = new WeakMap<FileTable, protobuf.Root>();

/** Where each message that the process has loaded is from, for the JSON of an `Any`. */
const homes = new Map<string, FileTable>();

export function offerToAny(file: FileTable): void {
  for (const name of Object.keys(file.messages ?? {})) homes.set(fullName(file, name), file);
}

export function nativeType({ file, name }: MessageNode): protobuf.Type {
  const root = roots.get(file) ?? rootOf(file);
  roots.set(file, root);
  return root.lookup(`.${name}`) as protobuf.Type;
}

function rootOf(file: FileTable): protobuf.Root {
  const top: Scope = {};
  const types = withImports(file).flatMap((table) => [...typesOf(table).values()]);
  for (const type of types) {
    Object.assign(scopeFor(type, top), type.kind === "enum" ? enumJson(type) : messageJson(type));
  }
  const root = protobuf.Root.fromJSON(top as protobuf.INamespace);
  for (const { kind, name } of types) {
    if (kind === "message") meter(root.lookup(`.${name}`) as protobuf.Type);
  }
  root.lookupType = (name) => {
    const home = homes.get(String(name));
    if (home) return nativeType(messageNamed(home, `.${String(name)}`));
    throw new Error(`an Any holds ${String(name)}: import the *.pb.ts file that has it`);
  };
  return root;
}

function scopeFor({ name }: NamedNode, top: Scope): Scope {
  return name.split(".").reduce((scope, step) => {
    scope.nested ??= Object.create(null) as Record<string, Scope>;
    return (scope.nested[step] ??= {});
  }, top);
}

/** An edition can say, type by type and field by field, all that proto2 and proto3 can. */
const edition = "2023";

function enumJson({ values, closed }: EnumNode): object {
  return { edition, values, options: { features: { enum_type: closed ? "CLOSED" : "OPEN" } } };
}

function messageJson({ members, file }: MessageNode): object {
  const fields: Record<string, object> = {};
  const oneofs: Record<string, object> = {};
  for (const member of members) {
    if (member.kind === "field") {
      fields[member.slot] = fieldJson(member);
    } else {
      for (const field of member.fields) fields[field.slot] = fieldJson(field);
      oneofs[member.slot] = { oneof: member.fields.map(({ slot }) => slot) };
    }
  }
  const features = { utf8_validation: file.syntax === "proto2" ? "NONE" : "VERIFY" };
  return { edition, fields, oneofs, options: { features } };
}

function fieldJson({ number, name, type, options }: FieldNode): object {
  const presence = options.optional || type.kind === "message" ? "EXPLICIT" : "IMPLICIT";
  const features = {
    field_presence: options.required ? "LEGACY_REQUIRED" : presence,
    repeated_field_encoding: options.expanded ? "EXPANDED" : "PACKED",
    message_encoding: options.delimited ? "DELIMITED" : "LENGTH_PREFIXED",
  };
  return {
    id: number,
    protoName: name,
    jsonName: options.jsonName ?? jsonNameOf(name),
    type: type.kind === "scalar" ? type.name : `.${type.name}`,
    keyType: options.map,
    rule: options.repeated && "repeated",
    options: { features },
  };
}
