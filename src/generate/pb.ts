// `gen pb` as a function: protos in, a map of path to text out. It writes nothing.
import { dirname } from "node:path";
import { planHandlers } from "../check/handlers.js";
import { checkProtos } from "../check/proto/index.js";
import { rpcConvention } from "../check/proto/rpc-handlers.js";
import type { ProtoContext } from "../emit/context.js";
import { emitProtos } from "../emit/proto/index.js";
import { Refusal } from "../model/diagnostic.js";

import { grpcFilePath, initFilePath, servicesPath } from "../model/layout.js";
import type { PbOptions } from "../model/options.js";
import type { Draft, Output } from "../model/output.js";
import { relativePath } from "../model/paths.js";
import { rpcsOf } from "../model/proto-names.js";
import type { Disk } from "../read/disk.js";
import { readControllers, type Wiring } from "../read/handlers/files.js";
import { protosIn } from "../read/proto/files.js";
import { readProtos } from "../read/proto/index.js";
import { ownedByPb, roleOf, warnOfTakeover } from "./ownership.js";
import { NOTHING, outputOf, readContextFor, renderContextFor, type Run } from "./run.js";

/** The output is empty if an error was reported. */
export async function generatePb(options: PbOptions, run: Run): Promise<Output> {
  const { disk, diagnostics, onProgress } = run;
  for (const at of options.includes.filter((folder) => !disk.list(folder))) {
    const help = "-I names a folder of protos, from the project's root";
    diagnostics.add({ code: "bad-config", message: "there is no such folder", at, help });
  }

  onProgress?.("Reading protos");
  const reading = readContextFor(options, run);
  const rendering = renderContextFor(options, reading);
  const protos = readProtos(options, disk, diagnostics);
  await checkProtos(protos, options, diagnostics);
  const modules = [...new Set(rpcsOf(protos.files).map(({ module }) => module))];
  const controllers = readControllers(options, modules, wiringOf(options), reading);
  // With an rpc or a file unread, handlers would be taken for orphans, or for missing.
  if (diagnostics.failed) return NOTHING;

  const owned = ownedByPb(options, disk);
  const isForeign = (path: string): boolean =>
    ["messages", "services"].includes(roleOf(path, disk) ?? "") && !owned.includes(path);
  const plan = planHandlers(
    rpcConvention(protos, options, isForeign),
    controllers,
    options,
    diagnostics,
  );
  if (protos.files.length + owned.length + plan.cleared.length === 0) throw noProtos(options, disk);

  if (modules.length > 0) warnOfTakeover(servicesPath(options), options, disk, diagnostics);
  const context: ProtoContext = { ...rendering, protos, options };
  // What this run only imports may be another's own, with services in it.
  const isAnothers = (draft: Draft): boolean =>
    draft.kind === "generated" && draft.origin.role === "import" && isForeign(draft.path);
  const drafts = emitProtos(plan, context).filter((draft) => !isAnothers(draft));
  return outputOf({ drafts, modules, controllers, owned, cleared: plan.cleared }, context, run);
}

function wiringOf(options: PbOptions): Wiring {
  return {
    otherFolders: [options.srcFolder, options.apiFolder],
    fileOf: (module) => grpcFilePath(options, module),
    summariesOf: (module) => [grpcFilePath(options, module)],
    otherFileOf: (module) => initFilePath(options, module),
  };
}

function noProtos({ root, srcFolder }: PbOptions, disk: Disk): Refusal {
  if (disk.read(srcFolder)) {
    const help = "-p names the folder where imports start, and every proto in it is read";
    return new Refusal({
      code: "bad-config",
      message: "this is a file, not a folder",
      at: srcFolder,
      help,
    });
  }
  const isThere = disk.list(srcFolder) !== undefined;
  const [stray] = isThere ? [] : protosIn(root, disk);
  const example = `${relativePath(root, srcFolder) || "."}/user/v1/user.proto`;
  return new Refusal({
    code: "no-operations",
    message: isThere
      ? "no .proto file here declares a type or a service"
      : "there is no such folder",
    at: srcFolder,
    help: stray
      ? `there are protos in ${relativePath(root, dirname(stray)) || "the root"}: name the folder where their imports start with -p`
      : `write a file such as ${example}, run \`gen init --grpc\`, or choose a folder with -p`,
  });
}
