import type { Located, Position } from "./diagnostic.js";
import type { Shape, Types } from "./shape.js";

export interface Api {
  readonly modules: readonly Module[];
  readonly types: Types;
}

export interface Module {
  /** Its folder below the source folder, as `admin/user`. */
  readonly path: string;
  readonly versions: readonly Version[];
}

export interface Version {
  readonly name: string;
  readonly operations: readonly Operation[];
}

/** A Req or a Res. */
export interface Message {
  /** As `CreateReq`. */
  readonly name: string;
  readonly shape: Shape & { readonly kind: "ref" };
  /** Where to import it from, and by what name: its own, or `default`. */
  readonly file: string;
  readonly exportName: string;
  readonly position: Position;
}

export interface Operation {
  /** As `Create`. */
  readonly name: string;
  readonly req: Message;
  readonly res: Message;
  /** In upper case. Clients use the first. */
  readonly methods: readonly [string, ...string[]];
  /** With its prefix. The position is that of the tag, or else of the Req's name. */
  readonly path: Located<string>;
  readonly status: Located<number> | undefined;
  readonly summary: string;
  readonly description: string;
  /** The reason, which may be empty; undefined if the operation is not deprecated. */
  readonly deprecated: string | undefined;
  readonly security: readonly string[];
  readonly middleware: readonly string[];
}

/** An operation with the module and version that it is in. */
export interface PlacedOperation {
  readonly module: Module;
  readonly version: Version;
  readonly operation: Operation;
}

export function operationsOf(modules: readonly Module[]): PlacedOperation[] {
  return modules.flatMap((module) =>
    module.versions.flatMap((version) =>
      version.operations.map((operation) => ({ module, version, operation })),
    ),
  );
}

/** As `user/v1/Create`. */
export function operationId({ module, version, operation }: PlacedOperation): string {
  return `${module.path}/${version.name}/${operation.name}`;
}
