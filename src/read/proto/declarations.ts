// One parsed file into the model: protobufjs says what each declaration is, and its statement where.
import protobuf from "protobufjs";
import type { Diagnostics } from "../../model/diagnostic.js";
import { fieldKey } from "../../model/proto-names.js";
import type {
  ProtoEnum,
  ProtoField,
  ProtoFile,
  ProtoMember,
  ProtoOneof,
  ProtoRpc,
  ProtoService,
  ProtoType,
  RpcEnd,
} from "../../model/proto.js";
import { type Scalar, isScalar } from "../../runtime/proto/scalars.js";
import { fullName, jsonNameOf } from "../../runtime/proto/table.js";
import { defaultOf } from "./default-value.js";
import { featuresOf } from "./features.js";
import { descriptionIn, notesIn, warnOfUnreadTags } from "./notes.js";
import { reservedIn } from "./reserved.js";
import type { ParsedProto } from "./parse.js";
import { optionTokens, type Statement, withOneofFields } from "./statements.js";
import type { Symbols } from "./symbols.js";
import { bytesOf, positionOf, type Token } from "./tokens.js";

export interface Reading {
  readonly symbols: Symbols;
  readonly customRules: readonly string[];
  readonly diagnostics: Diagnostics;
}

type Options = Readonly<Record<string, unknown>> | undefined;
type Declaration = Pick<ProtoRpc, "name" | "position" | "description" | "deprecated">;

/** Leaves out each field and rpc whose type is not found. */
export function declarationsOf(parsed: ParsedProto, reading: Reading): ProtoFile {
  return new FileReader(parsed, reading).read();
}

class FileReader {
  readonly #file: ParsedProto;
  readonly #reading: Reading;
  readonly #linesOnFields = new Set<number>();

  constructor(file: ParsedProto, reading: Reading) {
    this.#file = file;
    this.#reading = reading;
  }

  read(): ProtoFile {
    const { name, path, own, package: scope, syntax, statements, namespace, comments } = this.#file;
    const types = this.#types(statements, namespace, "");
    const services = this.#sound(statements).flatMap((statement) => {
      const service = statement.kind === "service" && namespace.get(statement.name.text);
      return service instanceof protobuf.Service ? this.#service(statement, service) : [];
    });
    if (own && this.#file.faulty.size === 0) {
      warnOfUnreadTags(comments.everyLine(), this.#linesOnFields, this.#reading.diagnostics);
    }
    return { name, path, own, package: scope, syntax, types, services };
  }

  #sound(body: readonly Statement[]): Statement[] {
    return body.filter((statement) => !this.#file.faulty.has(statement));
  }

  #declaration(statement: Statement, options: Options): Declaration {
    return {
      name: statement.name.text,
      position: positionOf(statement.name),
      description: descriptionIn(this.#file.comments.of(statement)),
      deprecated: options?.["deprecated"] === true,
    };
  }

  #named(statement: Statement, options: Options, prefix: string): Omit<ProtoService, "rpcs"> {
    const name = prefix + statement.name.text;
    const declaration = this.#declaration(statement, options);
    return { ...declaration, name, fullName: fullName(this.#file, name), file: this.#file.name };
  }

  #types(body: readonly Statement[], scope: protobuf.Namespace, prefix: string): ProtoType[] {
    return this.#sound(withOneofFields(body)).flatMap((statement): ProtoType[] => {
      if (statement.kind === "extend") return this.#types(statement.body, scope, prefix);
      const type = scope.get(statement.name.text);
      if (statement.kind === "enum" && type instanceof protobuf.Enum) {
        return [this.#enum(statement, type, prefix)];
      }
      if (!/^(?:message|group)$/.test(statement.kind) || !(type instanceof protobuf.Type)) {
        return [];
      }
      const named = this.#named(statement, type.options, prefix);
      const members = this.#members(statement.body, type, named.fullName);
      const nested = this.#types(statement.body, type, `${named.name}.`);
      return [{ kind: "message", ...named, members, reserved: reservedIn(type) }, ...nested];
    });
  }

  #enum(statement: Statement, type: protobuf.Enum, prefix: string): ProtoEnum {
    const values = statement.body
      .filter(({ kind }) => kind === "value")
      .map((value) => ({
        ...this.#declaration(value, type.valuesOptions?.[value.name.text]),
        number: type.values[value.name.text] ?? 0,
      }));
    const closed = featuresOf(type, this.#file.syntax).enum_type === "CLOSED";
    return {
      kind: "enum",
      ...this.#named(statement, type.options, prefix),
      values,
      closed,
      reserved: reservedIn(type),
    };
  }

  #members(body: readonly Statement[], type: protobuf.Type, scope: string): ProtoMember[] {
    const fieldsIn = (statement: Statement): ProtoField[] => {
      const { kind, name } = statement;
      const field = type.get(kind === "group" ? protobuf.util.lcFirst(name.text) : name.text);
      const isField = (kind === "field" || kind === "group") && field && "id" in field;
      return isField ? this.#field(statement, field as protobuf.Field, scope) : [];
    };
    return this.#sound(body).flatMap((statement): ProtoMember[] => {
      if (statement.kind !== "oneof") return fieldsIn(statement);
      const fields = this.#sound(statement.body).flatMap(fieldsIn);
      const oneof = this.#member(statement, statement.name.text, false);
      return fields.length > 0 ? [{ kind: "oneof", ...oneof, fields }] : [];
    });
  }

  #member(
    statement: Statement,
    name: string,
    deprecated: boolean,
  ): Omit<ProtoOneof, "kind" | "fields"> {
    const comments = this.#file.comments.of(statement);
    for (const { position } of comments.flat()) this.#linesOnFields.add(position.start);
    return {
      name,
      key: fieldKey(statement.name.text),
      position: positionOf(statement.name),
      notes: notesIn(comments, deprecated, this.#reading.customRules),
    };
  }

  #field(statement: Statement, field: protobuf.Field, scope: string): ProtoField[] {
    const { head, name: nameToken } = statement;
    const isGroup = statement.kind === "group";
    const name = isGroup ? nameToken.text.toLowerCase() : nameToken.text;
    const options: Options = field.options;
    const member = this.#member(statement, name, options?.["deprecated"] === true);
    const typeToken = isGroup ? nameToken : head[head.indexOf(nameToken) - (field.map ? 2 : 1)];
    const type = this.#reading.symbols.resolve(typeToken ?? nameToken, scope, this.#file);
    if (!type) return [];

    const features = featuresOf(field, this.#file.syntax);
    const label = labelOf(field, type.kind === "message", features.field_presence);
    const isPackable = type.kind !== "message" && type.name !== "string" && type.name !== "bytes";
    const packed = options?.["packed"] ?? features.repeated_field_encoding === "PACKED";
    const isDelimited = features.message_encoding === "DELIMITED" && type.kind === "message";
    const jsonName = optionTokens(statement, "json_name");
    return [
      {
        kind: "field",
        ...member,
        number: field.id,
        type,
        label,
        mapKey: mapKeyOf(field),
        jsonName: jsonName.length > 0 ? bytesOf(jsonName).toString() : jsonNameOf(name),
        expanded: label === "repeated" && isPackable && !packed,
        delimited: isGroup || (isDelimited && label !== "map"),
        default: defaultOf(statement, type, this.#reading.diagnostics),
      },
    ];
  }

  #service(statement: Statement, service: protobuf.Service): ProtoService {
    const rpcs = this.#sound(statement.body).flatMap((one): ProtoRpc[] => {
      const method = one.kind === "rpc" && service.get(one.name.text);
      if (!(method instanceof protobuf.Method)) return [];
      const [reqType, resType] = one.head.filter((_, at) => one.head[at + 1]?.text === ")");
      const req = reqType && this.#end(reqType, method.requestStream);
      const res = resType && this.#end(resType, method.responseStream);
      const level: unknown = method.options?.["idempotency_level"];
      const idempotent = level === "IDEMPOTENT" || level === "NO_SIDE_EFFECTS";
      return req && res
        ? [{ ...this.#declaration(one, method.options), req, res, idempotent }]
        : [];
    });
    return { ...this.#named(statement, service.options, ""), rpcs };
  }

  #end(token: Token, stream = false): RpcEnd | undefined {
    const { symbols, diagnostics } = this.#reading;
    const type = symbols.resolve(token, this.#file.package ?? "", this.#file);
    const position = positionOf(token);
    if (type?.kind === "message") return { type: type.name, stream, position };
    if (type) {
      const message = `an rpc takes and returns messages, and ${token.text} is not one`;
      diagnostics.add({
        code: "bad-operation",
        message,
        at: position,
        help: "wrap it in a message",
      });
    }
    return undefined;
  }
}

function labelOf(field: protobuf.Field, isMessage: boolean, presence: string): ProtoField["label"] {
  if (field.map) return "map";
  if (field.repeated) return "repeated";
  if (field.rule === "required" || presence === "LEGACY_REQUIRED") return "required";
  return isMessage || field.partOf || presence === "EXPLICIT" ? "optional" : "implicit";
}

function mapKeyOf(field: protobuf.FieldBase): Scalar | undefined {
  return field instanceof protobuf.MapField && isScalar(field.keyType) ? field.keyType : undefined;
}
