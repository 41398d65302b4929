// What .proto files declare, with every type's name resolved.
import type { Scalar } from "../runtime/proto/scalars.js";
import type { FileTable } from "../runtime/proto/table.js";
import type { Located, Position } from "./diagnostic.js";
import type { FieldNotes } from "./shape.js";

export interface Protos {
  /** The project's own files, and the imported ones whose types they use. */
  readonly files: readonly ProtoFile[];
  /** By full name. */
  readonly types: ReadonlyMap<string, ProtoType>;
}

export interface ProtoFile {
  /** As an `import` names it: `account/v1/account.proto`. */
  readonly name: string;
  readonly path: string;
  /** True for a file in the proto folder, whose services the project implements. */
  readonly own: boolean;
  readonly package: string | undefined;
  readonly syntax: FileTable["syntax"];
  /** Nested ones too, each after the message that it is in. */
  readonly types: readonly ProtoType[];
  readonly services: readonly ProtoService[];
}

interface Declaration {
  readonly name: string;
  readonly position: Position;
  readonly description: string;
  readonly deprecated: boolean;
}

/** Its `name` is the one inside the package, as `Outer.Inner`. */
interface Named extends Declaration {
  readonly fullName: string;
  /** The name of its file. */
  readonly file: string;
}

export type ProtoType = ProtoMessage | ProtoEnum;

export interface Reserved {
  readonly names: readonly string[];
  readonly ranges: readonly (readonly [from: number, to: number])[];
}

export interface ProtoMessage extends Named {
  readonly reserved: Reserved;
  readonly kind: "message";
  readonly members: readonly ProtoMember[];
}

export interface ProtoEnum extends Named {
  readonly reserved: Reserved;
  readonly kind: "enum";
  readonly values: readonly (Declaration & { readonly number: number })[];
  /** Whether it takes no number but those it lists. */
  readonly closed: boolean;
}

export type ProtoMember = ProtoField | ProtoOneof;

interface Member {
  readonly name: string;
  /** Its property in a program's message. */
  readonly key: string;
  readonly position: Position;
  readonly notes: FieldNotes;
}

export interface ProtoOneof extends Member {
  readonly kind: "oneof";
  readonly fields: readonly ProtoField[];
}

/** A message or an enum goes by its full name. */
export type TypeUse =
  | { readonly kind: "scalar"; readonly name: Scalar }
  | { readonly kind: ProtoType["kind"]; readonly name: string };

export interface ProtoField extends Member {
  readonly kind: "field";
  readonly number: number;
  readonly type: TypeUse;
  /** `optional` is for any single field that tells unset from zero, however it is declared. */
  readonly label: "implicit" | "optional" | "required" | "repeated" | "map";
  readonly mapKey: Scalar | undefined;
  readonly jsonName: string;
  readonly expanded: boolean;
  readonly delimited: boolean;
  /** As a table has it. */
  readonly default: Located<string> | undefined;
}

export interface ProtoService extends Named {
  readonly rpcs: readonly ProtoRpc[];
}

export interface ProtoRpc extends Declaration {
  readonly req: RpcEnd;
  readonly res: RpcEnd;
  readonly idempotent: boolean;
}

export interface RpcEnd {
  /** The message's full name. */
  readonly type: string;
  readonly stream: boolean;
  readonly position: Position;
}

export function fieldsIn({ members }: ProtoMessage): ProtoField[] {
  return members.flatMap((member) => (member.kind === "oneof" ? member.fields : member));
}

/** A oneof and its fields side by side, which is how rules and names see them. */
export function flatMembers({ members }: ProtoMessage): ProtoMember[] {
  return members.flatMap((one) => (one.kind === "oneof" ? [one, ...one.fields] : [one]));
}

export function messagesIn(files: readonly ProtoFile[]): ProtoMessage[] {
  return files.flatMap(({ types }) => types.filter((type) => type.kind === "message"));
}

export function typeNamed({ types }: Pick<Protos, "types">, fullName: string): ProtoType {
  const type = types.get(fullName);
  if (!type) throw new Error(`The model has no type ${fullName}`);
  return type;
}

/** The names of the other files whose types this one uses. */
export function filesUsedBy(file: ProtoFile, protos: Pick<Protos, "types">): string[] {
  const rpcs = file.own ? file.services.flatMap((service) => service.rpcs) : [];
  const names = [
    ...messagesIn([file])
      .flatMap(fieldsIn)
      .flatMap(({ type }) => (type.kind === "scalar" ? [] : type.name)),
    ...rpcs.flatMap(({ req, res }) => [req.type, res.type]),
  ];
  const files = new Set(names.map((name) => typeNamed(protos, name).file));
  return [...files].filter((name) => name !== file.name).sort();
}
