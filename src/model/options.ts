import type { EnvelopeSchema } from "../runtime/wire/table.js";

/** Which set of defaults the project asks for: 1 is the first release's. Compare with `>=`. */
export type Defaults = 1 | 2;

/** What `gen ctrl` and `gen pb` both take. Paths are absolute. */
export interface RunOptions {
  readonly root: string;
  /** Where the definitions, or the protos, are. */
  readonly srcFolder: string;
  /** Where the controllers go. */
  readonly dstFolder: string;
  readonly templates: string | undefined;
  readonly clear: boolean;
  readonly merge: boolean;
  readonly tests: boolean;
  /** The names of the app's custom rules. */
  readonly rules: readonly string[];
  readonly defaults: Defaults;
}

/** One run of `gen ctrl`. */
export interface CtrlOptions extends RunOptions {
  readonly sdkPath: string | undefined;
  readonly sdkStdVersion: boolean;
  readonly sdkNoV1: boolean;
  /** By module. `{version}` in a prefix stands for the version. */
  readonly prefixes: ReadonlyMap<string, string>;
  /** Undefined for GoFrame's. */
  readonly envelope: EnvelopeSchema | undefined;
  readonly openapi: OpenApiOptions | undefined;
}

export type JsonObject = Readonly<Record<string, unknown>>;

/** But for its path, these go into the document as they are. */
export interface OpenApiOptions {
  readonly path: string;
  readonly info: JsonObject;
  readonly servers: readonly JsonObject[];
  readonly securitySchemes: JsonObject;
}

/** One run of `gen pb`. */
export interface PbOptions extends RunOptions {
  /** Where the *.pb.ts files go. */
  readonly apiFolder: string;
  /** Where else imports are looked for, in order. */
  readonly includes: readonly string[];
}
