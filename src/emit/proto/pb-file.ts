// A *.pb.ts file: a proto's types, then its table, then a value for each message and service.
import { posix } from "node:path";
import { methodName } from "../../model/names.js";
import type { GeneratedDraft } from "../../model/output.js";
import { declaredNames, FILE_EXPORT, pbPath } from "../../model/proto-names.js";
import { filesUsedBy, messagesIn, type ProtoFile } from "../../model/proto.js";
import { printString } from "../code/print.js";
import { SourceFile } from "../code/source-file.js";
import { originFor, type ProtoContext } from "../context.js";
import { ProtoNames } from "./names.js";
import { printProtoTable } from "./table.js";
import { ProtoTypes } from "./types.js";

export function emitPbFile(proto: ProtoFile, context: ProtoContext): GeneratedDraft {
  const { protos, options, extensionFor } = context;
  const path = pbPath(options, proto.name);
  const file = new SourceFile(path, extensionFor(path));
  const names = new ProtoNames(file, context);
  const types = new ProtoTypes(file, names, protos);
  const internal = (name: string, typeOnly = true): string =>
    String(file.import({ name, from: "gfgen/internal", typeOnly }));

  // The proto's own names have the first claim, then those derived from them, then imports.
  const messages = messagesIn([proto]);
  const services = proto.own ? proto.services : [];
  for (const declared of [...proto.types, ...services]) names.declare(declared);
  for (const message of messages) names.declare(message, "Init");
  for (const service of services) names.declare(service, "Handlers");

  const declarations = [
    ...services.map((service) => types.service(service)),
    ...proto.types.map((type) => (type.kind === "enum" ? types.enum(type) : types.message(type))),
  ];
  const imports = filesUsedBy(proto, protos).map((name) =>
    file.import({
      name: FILE_EXPORT,
      from: pbPath(options, name),
      typeOnly: false,
      as: [`${methodName(posix.basename(name, ".proto"))}File`],
    }),
  );
  const table = printProtoTable(proto, imports, names, protos);
  const values = [
    ...messages.map((message) => {
      const { name, keyword } = names.declare(message);
      return `${keyword}const ${name}: ${internal("MessageType")}<${name}> = ${FILE_EXPORT}.message(${printString(message.name)});`;
    }),
    ...services.map((service) => {
      const { name, keyword } = names.declare(service);
      const type = `${internal("ServiceType")}<${name}, ${names.declare(service, "Handlers").name}>`;
      return `${keyword}const ${name}: ${type} = ${FILE_EXPORT}.service(${printString(service.name)});`;
    }),
  ];
  const body = [
    ...declarations,
    `export const ${FILE_EXPORT}: ${internal("ProtoFile")} = ${internal("protoFile", false)}(${table});`,
    values.join("\n"),
    names.printAliases((exported) => !declaredNames(proto).has(exported)),
  ].join("\n\n");
  return {
    kind: "generated",
    path,
    origin: proto.own
      ? originFor(options, "messages", proto.name)
      : { role: "import", source: proto.name },
    code: `${file.printImports()}\n${body}`,
    template: undefined,
  };
}
