// A proto as the table that the runtime compiles.
import { rpcMethodName } from "../../model/proto-names.js";
import { rulesOf } from "../../model/proto-rules.js";
import {
  filesUsedBy,
  messagesIn,
  type ProtoField,
  type ProtoFile,
  type ProtoMember,
  type ProtoMessage,
  type ProtoRpc,
  type Protos,
} from "../../model/proto.js";
import {
  type FieldTable,
  type FileTable,
  jsonNameOf,
  type MemberOptions,
  type MessageTable,
  type ProtoFieldOptions,
  type RpcTable,
} from "../../runtime/proto/table.js";
import { spellSpec } from "../../runtime/rules/spec.js";
import { printKey, printValue } from "../code/print.js";
import type { Imported } from "../code/source-file.js";
import type { ProtoNames } from "./names.js";

export function printProtoTable(
  file: ProtoFile,
  imports: readonly Imported[],
  names: ProtoNames,
  protos: Protos,
): string {
  const enums = file.types.filter((type) => type.kind === "enum");
  const closed = enums.filter((type) => type.closed).map(({ name }) => name);
  const services = file.own ? file.services : [];
  const rpcEntry = (rpc: ProtoRpc): string[] =>
    entry(rpcMethodName(rpc), printValue(rpcTable(rpc)));

  return [
    "{",
    ...entry("name", printValue(file.name)),
    ...entry("package", file.package && printValue(file.package)),
    ...entry("syntax", printValue(file.syntax)),
    ...entry("imports", imports.length > 0 ? `[${imports.join(", ")}]` : undefined),
    ...entry("enums", record(enums.flatMap((type) => entry(type.name, String(names.value(type)))))),
    ...entry("closed", closed.length > 0 ? printValue(closed) : undefined),
    ...entry(
      "messages",
      record(
        messagesIn([file]).flatMap((type) =>
          entry(type.name, printValue(messageTable(type, protos))),
        ),
      ),
    ),
    ...entry(
      "services",
      record(
        services.flatMap(({ name, rpcs }) => entry(name, record(rpcs.flatMap(rpcEntry)) ?? "{}")),
      ),
    ),
    "}",
  ].join("\n");
}

/** The same tables as values, by the files' names. */
export function fileTablesOf(protos: Protos): Map<string, FileTable> {
  const tables = new Map<string, FileTable>();
  const tableOf = (file: ProtoFile): FileTable => {
    const enums = file.types.filter((type) => type.kind === "enum");
    const used = filesUsedBy(file, protos);
    const byName = <Item extends { name: string }, Value>(
      items: readonly Item[],
      valueOf: (item: Item) => Value,
    ): Record<string, Value> => Object.fromEntries(items.map((item) => [item.name, valueOf(item)]));
    const table = tables.get(file.name) ?? {
      name: file.name,
      package: file.package,
      syntax: file.syntax,
      imports: protos.files
        .filter(({ name }) => used.includes(name))
        .map((one) => ({ table: tableOf(one) })),
      enums: byName(enums, ({ values }) => byName(values, ({ number }) => number)),
      closed: enums.filter((type) => type.closed).map(({ name }) => name),
      messages: byName(messagesIn([file]), (type) => messageTable(type, protos)),
      services: byName(file.own ? file.services : [], ({ rpcs }) =>
        Object.fromEntries(rpcs.map((rpc) => [rpcMethodName(rpc), rpcTable(rpc)])),
      ),
    };
    tables.set(file.name, table);
    return table;
  };
  protos.files.forEach(tableOf);
  return tables;
}

/** Nothing for code that is undefined. */
function entry(key: string, code: string | undefined): string[] {
  if (code === undefined) return [];
  if (code === key) return [`${key},`];
  // The compiler would expect a function of a key such as `constructor`, and widen the literal.
  const needsConst = key in Object.prototype && /^[[{]/.test(code);
  return [`${printKey(key)}: ${code}${needsConst ? " as const" : ""},`];
}

function record(entries: readonly string[]): string | undefined {
  return entries.length > 0 ? ["{", ...entries, "}"].join("\n") : undefined;
}

function rpcTable({ name, req, res, idempotent }: ProtoRpc): RpcTable {
  return {
    name,
    req: `.${req.type}`,
    res: `.${res.type}`,
    reqStream: req.stream || undefined,
    resStream: res.stream || undefined,
    idempotent: idempotent || undefined,
  };
}

function messageTable(message: ProtoMessage, protos: Protos): MessageTable {
  const memberOptions = (member: ProtoMember): MemberOptions => {
    const { key, name, notes } = member;
    const v = rulesOf(member, message, protos).map(spellSpec);
    return {
      key: key === jsonNameOf(name) ? undefined : key,
      v: v.length > 0 ? v : undefined,
      label: notes.label,
      nv: notes.skipsNestedRules || undefined,
    };
  };
  return message.members.map((member) =>
    member.kind === "field"
      ? fieldTable(member, memberOptions(member), false)
      : {
          oneof: member.name,
          ...memberOptions(member),
          fields: member.fields.map((field) => fieldTable(field, memberOptions(field), true)),
        },
  );
}

function fieldTable(field: ProtoField, shared: MemberOptions, inOneof: boolean): FieldTable {
  const { number, name, type, label, jsonName } = field;
  const options: ProtoFieldOptions = {
    jsonName: jsonName === jsonNameOf(name) ? undefined : jsonName,
    repeated: label === "repeated" || undefined,
    map: field.mapKey,
    optional: (label === "optional" && type.kind !== "message" && !inOneof) || undefined,
    required: label === "required" || undefined,
    expanded: field.expanded || undefined,
    delimited: field.delimited || undefined,
    default: field.default?.value,
    ...shared,
  };
  const typeName = type.kind === "scalar" ? type.name : (`.${type.name}` as const);
  const hasOptions = Object.values(options).some((value) => value !== undefined);
  return hasOptions ? [number, name, typeName, options] : [number, name, typeName];
}
