// What a generated *.pb.ts file makes of its table.
import { Codec, type Json } from "./codec.js";
import type { Init } from "./init.js";
import { messageNamed } from "./link.js";
import { offerToAny } from "./native-types.js";
import { type FileTable, fullName, type ServiceTable } from "./table.js";

export interface MessageType<Message> {
  /** In full, as `account.v1.User`. */
  readonly typeName: string;
  /** Throws a TypeError if a field is not of its type. */
  readonly encode: (message: Init<Message>) => Uint8Array;
  readonly decode: (bytes: Uint8Array) => Message;
  /** Protobuf's standard JSON form, as a value for `JSON.stringify`. */
  readonly toJson: (message: Init<Message>) => Json;
  /** Takes what `JSON.parse` gives. */
  readonly fromJson: (json: unknown, options?: { ignoreUnknownFields?: boolean }) => Message;
}

export interface ServiceType<Client, Handlers> {
  /** In full, as `account.v1.Account`. */
  readonly typeName: string;
  /** For gfgen's servers and clients only. */
  readonly internal: {
    readonly file: FileTable;
    readonly rpcs: ServiceTable;
    /** Never there: it only carries the types. */
    readonly types?: { readonly client: Client; readonly handlers: Handlers };
  };
}

export interface ProtoFile {
  readonly table: FileTable;
  message<Message>(name: string): MessageType<Message>;
  service<Client, Handlers>(name: string): ServiceType<Client, Handlers>;
}

export function protoFile(table: FileTable): ProtoFile {
  offerToAny(table);
  return {
    table,
    message: (name) => messageType(table, fullName(table, name)),
    service: (name) => ({
      typeName: fullName(table, name),
      internal: { file: table, rpcs: table.services?.[name] ?? {} },
    }),
  };
}

function messageType<Message>(file: FileTable, typeName: string): MessageType<Message> {
  let compiled: Codec | undefined;
  const codec = (): Codec => (compiled ??= new Codec(messageNamed(file, `.${typeName}`)));
  return {
    typeName,
    encode: (message) => new Uint8Array(codec().encode(message)),
    decode: (bytes) => codec().decode(bytes) as Message,
    toJson: (message) => codec().toJson(message),
    fromJson: (json, options) =>
      codec().fromJson(json, options?.ignoreUnknownFields ?? false) as Message,
  };
}
