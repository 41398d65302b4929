// The tables that generated code holds. A table from an older release must keep its meaning.

export type Literal = string | number | boolean | bigint;

export type Scalar =
  | "string"
  | "number"
  | "boolean"
  | "bigint"
  | "date"
  | "bytes"
  | "null"
  | "undefined"
  | "unknown"
  | Binary;

/** These travel as they are, not in JSON: a `File`, a `Blob` and a `ReadableStream` of bytes. */
export type Binary = "file" | "blob" | "stream";

/** What may stand between the fixed texts of a template literal type. */
export type Hole = "string" | "number" | "bigint";

/** `serialized` is an object that is sent as what its `toJSON` gives, which has that schema. */
export type Schema =
  | Scalar
  | { readonly ref: string }
  | { readonly enum: readonly Literal[] }
  | { readonly template: readonly string[]; readonly holes: readonly Hole[] }
  | { readonly array: Schema }
  | { readonly tuple: readonly Schema[]; readonly min?: number; readonly rest?: Schema }
  | { readonly fields: readonly FieldSchema[]; readonly rest?: Schema; readonly keys?: Schema }
  | { readonly union: readonly Schema[] }
  | (AliasRules & { readonly of: Schema })
  | { readonly serialized: Schema };

/** The rules of a type alias, written as those of a field are. */
export interface AliasRules {
  readonly v: readonly string[];
  readonly label?: string;
}

export type FieldSchema = readonly [key: string, schema: Schema, options?: FieldOptions];

export interface FieldOptions {
  readonly optional?: true;
  /** The name on the wire, where it is not the key. */
  readonly name?: string;
  readonly default?: string;
  /** One rule an item, as `name[:arguments][#message]`. */
  readonly v?: readonly string[];
  /** What messages call the field, where that is not its name. */
  readonly label?: string;
  /** Turns off the rules of the fields inside this one. */
  readonly nv?: true;
  /** Its rules run only if it is sent. */
  readonly partial?: true;
}

export type Types = Readonly<Record<string, Schema>>;

export interface OperationSchema {
  /** The operation's name, as `Create` in `CreateReq`. */
  readonly name: string;
  /** Clients use the first. */
  readonly methods: readonly [string, ...string[]];
  readonly path: string;
  readonly status?: number;
  /** The names of the fields whose place an `@in` tag gives. */
  readonly query?: readonly string[];
  readonly header?: readonly string[];
  readonly cookie?: readonly string[];
  readonly body?: readonly string[];
  readonly security?: readonly string[];
  readonly middleware?: readonly string[];
  readonly req: Schema;
  /** With `events`, each of them. */
  readonly res: Schema;
  readonly events?: true;
  /** The type of a download that names none itself. */
  readonly mime?: string;
  /** By status, the `data` of a failure. */
  readonly failures?: Readonly<Record<number, Schema>>;
}

/** How an envelope differs from GoFrame's. The strings are the names of its keys. */
export interface EnvelopeSchema {
  readonly code?: string;
  readonly message?: string;
  readonly data?: string;
  readonly details?: string;
  readonly traceId?: string;
  /** The code of a success. */
  readonly ok?: number;
  /** A success is its data alone. */
  readonly bare?: true;
  /** An operation's failure has status 200 too. */
  readonly always200?: true;
}

/** One version of one module, whose methods are those of `Api`. */
export interface Table<Api> {
  /** As `user/v1`. */
  readonly id: string;
  readonly envelope?: EnvelopeSchema;
  readonly types?: Types;
  readonly operations: { readonly [Method in keyof Api]: OperationSchema };
}
