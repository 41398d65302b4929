// How an rpc's handler is named, and how to tell one that its rpc has left behind.
import { basename } from "node:path";
import type { Diagnostic } from "../../model/diagnostic.js";
import {
  type Convention,
  type ExportedValue,
  type HandlerFile,
  type HandlerImport,
  importedFile,
} from "../../model/handlers.js";
import { grpcFilePath } from "../../model/layout.js";
import type { PbOptions } from "../../model/options.js";
import { relativePath } from "../../model/paths.js";
import {
  declaredNames,
  derivedName,
  PB_SUFFIX,
  pbPath,
  type PlacedRpc,
  RPC_SUFFIX,
  rpcHandlerName,
  rpcStubPath,
  rpcsOf,
  rpcSummary,
  rpcTypeNames,
  typeExportName,
} from "../../model/proto-names.js";
import { type Protos, typeNamed } from "../../model/proto.js";
import { foldName } from "../../runtime/names.js";

/** `isForeign` is true of a generated file that a run with other protos answers for. */
export function rpcConvention(
  protos: Protos,
  options: PbOptions,
  isForeign: (path: string) => boolean,
  template: string,
): Convention<PlacedRpc> {
  return {
    noun: "rpc",
    handlers: rpcsOf(protos.files).map((placed) => ({
      subject: placed,
      module: placed.module,
      name: rpcHandlerName(placed),
      position: placed.rpc.position,
      stubPath: rpcStubPath(options, placed),
    })),
    template,
    summaryOf: ({ rpc }) => rpcSummary(rpc),
    hasStubTypes: ({ req, res }) =>
      [req, res].every((one) => importedFile(one).endsWith(PB_SUFFIX)),
    isReq: (type, { rpc }, isOwn) => {
      const req = typeNamed(protos, rpc.req.type);
      const isFromItsFile = isOwn || importedFile(type) === pbPath(options, req.file);
      return isFromItsFile && type.imported === typeExportName(req);
    },
    wasHandler: (value, file, folder) => {
      if (folder.lastHandlers().has(value.name)) {
        return !isForeign(grpcFilePath(options, folder.module));
      }
      return !file.imports.map(importedFile).some(isForeign) && looksLikeHandler(value, file);
    },
    staleness: (file, placed) => staleness(file, placed, protos, options),
  };
}

/** For when an earlier run has already dropped the rpc. */
function looksLikeHandler({ name }: ExportedValue, file: HandlerFile): boolean {
  if (!file.path.endsWith(RPC_SUFFIX)) return false;
  const [, unversioned = name, version = ""] = /^(.+?)(V\d\w*)$/.exec(name) ?? [];
  const stem = foldName(basename(file.path, RPC_SUFFIX));
  const isNamesake = stem.replace(foldName(version), "") === foldName(unversioned);
  const { signatures, stubs } = file.outline();
  return isNamesake || stubs.has(name) || (version !== "" && signatures.has(name));
}

function staleness(
  file: HandlerFile,
  placed: PlacedRpc,
  protos: Protos,
  options: PbOptions,
): Diagnostic | undefined {
  const { rpc } = placed;
  const handler = rpcHandlerName(placed);
  const names = rpcTypeNames(rpc, protos);
  for (const end of [rpc.req, rpc.res]) {
    const type = typeNamed(protos, end.type);
    const name = typeExportName(type);
    // Another version may have a message of the same name, and the file a handler for it.
    const isStale = (one: HandlerImport): boolean =>
      [name, derivedName(type, "Init", protos)].includes(one.imported) &&
      one.specifier.startsWith(".") &&
      importedFile(one).endsWith(PB_SUFFIX) &&
      !protos.files.some(
        (other) =>
          pbPath(options, other.name) === importedFile(one) && declaredNames(other).has(name),
      );
    const stale = file.imports.find(isStale);
    if (!stale) continue;
    const help = `import it from ${relativePath(options.root, pbPath(options, type.file))}`;
    return {
      code: "stale-import",
      message: `this is not where the rpc's ${name} is`,
      at: stale.position,
      help,
    };
  }

  const req = rpc.req.stream ? `AsyncIterable<${names.req}>` : names.req;
  const wanted = `(${req}): ${rpc.res.stream ? "AsyncIterable" : "Promise"}<${names.res}>`;
  const outline = file.outline();
  const written = outline.signatures.get(handler);
  // A handler may well promise the whole message, where any part of it would do.
  const essence = (signature: string): string => signature.replace(/Init\$?>$/, ">");
  if (written === undefined || essence(written) === essence(wanted)) return undefined;
  return {
    code: "stale-handler",
    message: `${handler} is ${written}, and its rpc is now ${wanted}`,
    at: outline.names.get(handler),
    help: `change its types${rpc.res.stream ? ", and make it an `async function*`" : ""}`,
  };
}
