// The names and paths of what is generated from protos. Users' programs depend on them.
import { join, posix } from "node:path";
import { controllerFolder } from "./layout.js";
import {
  asIdentifier,
  lastStep,
  looksLikeVersion,
  methodName,
  pascalCase,
  snakeCase,
  words,
} from "./names.js";
import type { PbOptions } from "./options.js";
import {
  type ProtoFile,
  type ProtoRpc,
  type Protos,
  type ProtoService,
  typeNamed,
} from "./proto.js";

export const PB_SUFFIX = ".pb.ts";
export const RPC_SUFFIX = ".rpc.ts";

/** What a *.pb.ts file exports its table as. No name in a proto can have a `$`. */
export const FILE_EXPORT = "$file";

/** An rpc with all that it is in. */
export interface PlacedRpc {
  readonly module: string;
  /** Empty for a proto that is in no version's folder. */
  readonly version: string;
  readonly file: ProtoFile;
  readonly service: ProtoService;
  readonly rpc: ProtoRpc;
}

function stemOf({ name }: Pick<ProtoFile, "name">): string {
  return posix.basename(name, ".proto");
}

/** A proto's module is its folder less a trailing version, or else is named after the file. */
export function placeOf(file: Pick<ProtoFile, "name">): { module: string; version: string } {
  const steps = file.name.split("/").slice(0, -1);
  const version = looksLikeVersion(steps.at(-1) ?? "") ? steps.pop() : undefined;
  return { module: steps.join("/") || stemOf(file), version: version ?? "" };
}

/** The rpcs that the project implements. */
export function rpcsOf(files: readonly ProtoFile[]): PlacedRpc[] {
  return files
    .filter(({ own }) => own)
    .flatMap((file) =>
      file.services.flatMap((service) =>
        service.rpcs.map((rpc) => ({ ...placeOf(file), file, service, rpc })),
      ),
    );
}

/** `userName` for `user_name` and `UserName` alike. */
export function fieldKey(name: string): string {
  const [first = "", ...others] = words(name);
  return asIdentifier(first.toLowerCase() + others.map(pascalCase).join(""));
}

/** `Outer_Inner` */
export function typeExportName({ name }: { readonly name: string }): string {
  return name.replaceAll(".", "_");
}

/** The name of a type that goes with a declared one. A declared name has the first claim. */
export function derivedName(
  declared: Pick<ProtoService, "name" | "fullName" | "file">,
  suffix: "Init" | "Handlers",
  { files }: Protos,
): string {
  const name = typeExportName(declared) + suffix;
  const file = files.find((one) => one.name === declared.file);
  return file && declaredNames(file).has(name) ? `${name}$` : name;
}

const namesByFile = new WeakMap<ProtoFile, ReadonlySet<string>>();

/** The names under which a file's types and services are exported. */
export function declaredNames(file: ProtoFile): ReadonlySet<string> {
  const names =
    namesByFile.get(file) ?? new Set([...file.types, ...file.services].map(typeExportName));
  namesByFile.set(file, names);
  return names;
}

/** What a handler is given, and what it gives back. */
export function rpcTypeNames({ req, res }: ProtoRpc, protos: Protos): { req: string; res: string } {
  return {
    req: typeExportName(typeNamed(protos, req.type)),
    res: derivedName(typeNamed(protos, res.type), "Init", protos),
  };
}

/** `userLogin`. A client with a `then` would pass for a promise. */
export function rpcMethodName({ name }: ProtoRpc): string {
  const method = methodName(name);
  return method === "then" ? "then_" : method;
}

/** The first sentence of its comment. */
export function rpcSummary({ description }: ProtoRpc): string {
  return description.split(/\n\n|(?<=\.)\s+(?=[A-Z])|(?<=。)/, 1)[0] ?? "";
}

/** `accountUserLoginV1` */
export function rpcHandlerName({ service, rpc, version }: PlacedRpc): string {
  const name = methodName(service.name) + pascalCase(rpc.name) + pascalCase(version);
  // With no capital in it, as when the rpc is named `_`, it could be a keyword.
  return /[A-Z]/.test(name) ? name : `${name}_`;
}

export function pbPath({ apiFolder }: PbOptions, fileName: string): string {
  return join(apiFolder, fileName.replace(/(?:\.proto)?$/, PB_SUFFIX));
}

export function rpcStubPath(options: PbOptions, placed: PlacedRpc): string {
  const { module, version, file } = placed;
  const name = options.merge
    ? stubFileName([lastStep(module), version, stemOf(file)])
    : rpcStubFileName(placed);
  return join(controllerFolder(options, module), name);
}

export function rpcStubFileName({ service, version, rpc }: PlacedRpc): string {
  return stubFileName([snakeCase(service.name), version, snakeCase(rpc.name)]);
}

export function rpcTestFileName(placed: PlacedRpc): string {
  return rpcStubFileName(placed).replace(/ts$/, "test.ts");
}

function stubFileName(parts: readonly string[]): string {
  return (parts.filter(Boolean).join("_") || "_") + RPC_SUFFIX;
}

/** As `account.v1.Account/UserLogin`. */
export function rpcId({ service, rpc }: PlacedRpc): string {
  return `${service.fullName}/${rpc.name}`;
}
