// buf and @bufbuild/protobuf: a compiler and a runtime that share no code with gfgen.
import { execFile, execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { create, createFileRegistry, type DescFile, fromBinary } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { descriptorOf } from "../../src/runtime/grpc/descriptor.js";
import { emptyFolder, type Project, REPO } from "./project.js";

const BUF = join(REPO, "node_modules/@bufbuild/buf/bin/buf");

/** buf keeps a cache, and reads its settings and credentials, in the home folder. */
const options = () => ({ env: { PATH: process.env.PATH, HOME: emptyFolder("home") } });

export async function buf(...args: string[]) {
  return (await promisify(execFile)(process.execPath, [BUF, ...args], options())).stdout;
}

/** What buf makes of the protos in some folders, each of which is a root for imports. */
export function compileWithBuf(...folders: string[]) {
  const root = emptyFolder("buf");
  const filter = (path: string) => basename(path) !== "node_modules";
  for (const folder of folders) cpSync(folder, root, { recursive: true, filter });
  const args = [BUF, "build", root, "--exclude-source-info", "--as-file-descriptor-set", "-o", "-"];
  const bytes = execFileSync(process.execPath, args, { ...options(), maxBuffer: Infinity });
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, bytes));
}

/** All that bears on the wire or on JSON, with editions' features resolved. */
function meaningOf(file: DescFile, withServices: boolean) {
  const meanings = [...nestedTypes(file)].flatMap((type): [string, unknown][] => {
    if (type.kind === "enum") {
      return [[type.typeName, [type.open, ...type.values.map((one) => [one.name, one.number])]]];
    }
    if (type.kind === "service" && withServices) {
      const rpcs = type.methods.map((one) => [
        one.name,
        one.methodKind,
        one.input.typeName,
        one.output.typeName,
      ]);
      return [[type.typeName, rpcs]];
    }
    if (type.kind !== "message") return [];
    const fields = type.fields.map((field: any) => ({
      name: field.name,
      number: field.number,
      json: field.jsonName,
      oneof: field.oneof?.name,
      kind: [field.fieldKind, field.mapKey, field.scalar, (field.message ?? field.enum)?.typeName],
      presence: field.presence,
      packed: field.packed,
      delimited: field.delimitedEncoding,
      default: field.getDefaultValue?.(),
    }));
    return [[type.typeName, fields]];
  });
  return { name: file.proto.name, types: Object.fromEntries(meanings) };
}

/** Each table as reflection describes it, and its file as buf compiles it. */
export function describedByBoth(project: Project, tables: any[], ...includes: string[]) {
  const usual = ["manifest/protobuf", "third_party"].filter((one) => project.has(one));
  const roots = usual.length > 0 ? usual : ["."];
  const theirs = compileWithBuf(...roots.map((one) => project.path(one)), ...includes);
  // A registry takes each file after those that it imports.
  const inOrder = (table: any): any[] => [
    ...(table.imports ?? []).flatMap((one: any) => inOrder(one.table)),
    table,
  ];
  const file = [...new Set(tables.flatMap(inOrder))].map((table) =>
    fromBinary(FileDescriptorProtoSchema, descriptorOf(table)),
  );
  const ours = createFileRegistry(create(FileDescriptorSetSchema, { file }));
  return {
    ours: tables.map(({ name, services }) => meaningOf(ours.getFile(name)!, Boolean(services))),
    theirs: tables.map(({ name, services }) => meaningOf(theirs.getFile(name)!, Boolean(services))),
  };
}
