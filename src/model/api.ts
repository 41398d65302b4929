import { isBinary } from "../runtime/wire/endpoint.js";
import type { Segment } from "../runtime/wire/pattern.js";
import type { EnvelopeSchema } from "../runtime/wire/table.js";
import { type Doc, listIn, tagNamed } from "./candidate.js";
import type { Located, Position } from "./diagnostic.js";
import { alternativesOf, type Shape, type Types } from "./shape.js";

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
  /** The path, parsed. */
  readonly segments: readonly Segment[];
  readonly status: Located<number> | undefined;
  readonly summary: string;
  readonly description: string;
  /** The reason, which may be empty; undefined if the operation is not deprecated. */
  readonly deprecated: string | undefined;
  readonly security: readonly string[];
  readonly middleware: readonly string[];
  /** The statuses that `@response` adds. */
  readonly responses: readonly OtherResponse[];
  /** Its Req's and its Res's comments, for what only describes it. */
  readonly docs: { readonly req: Doc | undefined; readonly res: Doc | undefined };
}

export interface OtherResponse {
  readonly status: number;
  /** Of its `data`, if that is not as usual. */
  readonly shape: Shape | undefined;
  readonly description: string;
}

/** An operation with the module and version that it is in. */
export interface PlacedOperation {
  readonly module: Module;
  readonly version: Version;
  readonly operation: Operation;
}

export function operationsOf(modules: readonly Module[]): PlacedOperation[] {
  const placed: PlacedOperation[] = [];
  for (const module of modules) {
    for (const version of module.versions) {
      for (const operation of version.operations) placed.push({ module, version, operation });
    }
  }
  return placed;
}

/** As `user/v1/Create`. */
export function operationId({ module, version, operation }: PlacedOperation): string {
  return `${module.path}/${version.name}/${operation.name}`;
}

/** Its Req, its Res, and the types of its other responses. */
export function shapesOf({ req, res, responses }: Operation): Shape[] {
  return [req.shape, res.shape, ...responses.flatMap(({ shape }) => shape ?? [])];
}

/** How the Res travels. */
export function replyOf({ res }: Operation, types: Types): "json" | "download" | "events" {
  const [only, another] = alternativesOf(res.shape, types);
  if (!only || another) return "json";
  if (only.kind === "events") return "events";
  return isBinary(only.kind) ? "download" : "json";
}

/** Undefined for 200. As in GoFrame, an API that always answers 200 does so for a 201 too. */
export function successStatus(
  operation: Operation,
  types: Types,
  envelope: EnvelopeSchema | undefined,
): number | undefined {
  const status = operation.status?.value;
  const isHidden =
    envelope?.always200 &&
    status !== undefined &&
    status < 300 &&
    replyOf(operation, types) === "json";
  return isHidden ? undefined : status;
}

/** What `@mime` says of a download, less any range such as `image/*`, which no response can have. */
export function downloadTypesOf({ docs }: Operation): string[] {
  const tag = tagNamed(docs.res, "mime");
  return tag ? listIn(tag).filter((type) => !type.includes("*")) : [];
}
