// From protos to their files. All are read and checked together, but only what differs is formatted.
import { dirname } from "node:path";
import { planTests } from "../check/handler-tests.js";
import { planHandlers } from "../check/handlers.js";
import { checkProtos } from "../check/proto/index.js";
import { rpcConvention } from "../check/proto/rpc-handlers.js";
import type { ProtoContext } from "../emit/context.js";
import { emitProtos } from "../emit/proto/index.js";
import { Templates } from "../emit/templates.js";
import { Refusal } from "../model/diagnostic.js";
import type { ControllerFolder } from "../model/handlers.js";
import { grpcFilePath, initFilePath, servicesPath } from "../model/layout.js";
import type { PbOptions } from "../model/options.js";
import type { Draft, GeneratedDraft, Output } from "../model/output.js";
import { relativePath } from "../model/paths.js";
import { PB_SUFFIX, rpcId, rpcsOf } from "../model/proto-names.js";
import type { Disk } from "../read/disk.js";
import { digestOf } from "../read/facts.js";
import { formerRpcModules, readController } from "../read/handlers/files.js";
import type { Wiring } from "../read/handlers/wiring.js";
import { protosIn } from "../read/proto/files.js";
import { readProtos } from "../read/proto/index.js";
import { RecordingDisk } from "../read/recording-disk.js";
import { finishAll, inParallel } from "../sync/finish.js";
import type { Shelf } from "../sync/shelf.js";
import { sortUnwanted } from "./copies.js";
import { pbHeaderPaths } from "./header-paths.js";
import { type Generated, NOTHING, type Run } from "./job.js";
import { checkDistinct, ownedByPb, roleOf, warnOfTakeover } from "./ownership.js";
import {
  completeDrafts,
  overrideText,
  readContextFor,
  readOverrides,
  renderContextFor,
} from "./run.js";

export async function generateFromProtos(
  options: PbOptions,
  shelf: Shelf,
  run: Run,
): Promise<Generated> {
  const { disk, diagnostics, onProgress } = run;
  for (const at of options.includes.filter((folder) => !disk.list(folder))) {
    const help = "-I names a folder of protos, from the project's root";
    diagnostics.add({ code: "bad-config", message: "there is no such folder", at, help });
  }

  onProgress?.("Reading protos");
  const templates = new Templates(options.root, readOverrides(options, run), diagnostics);
  const protos = readProtos(options, disk, diagnostics);
  checkProtos(protos, options, diagnostics);
  const modules = [...new Set(rpcsOf(protos.files).map(({ module }) => module))];
  const wiring = wiringOf(options);
  const current = new Set(modules);
  const known = new Set([...modules, ...formerRpcModules(options, wiring, disk)]);
  const reading = readContextFor(options, disk, diagnostics);
  const controllers = [...known].map((module) =>
    readController(module, { options, wiring, current }, reading),
  );
  // With an rpc or a file unread, handlers would be taken for orphans, or for missing.
  if (diagnostics.failed) return NOTHING;

  const owned = new Set(ownedByPb(options, disk));
  const isForeign = (path: string): boolean =>
    ["messages", "services"].includes(roleOf(path, disk) ?? "") && !owned.has(path);
  const plan = planHandlers(
    rpcConvention(protos, options, isForeign, overrideText("rpc-stub", { templates }, disk)),
    controllers,
    options,
    diagnostics,
  );
  const ids = new Set(rpcsOf(protos.files).map(rpcId));
  const isOurs = (_: string, { module }: ControllerFolder): boolean =>
    !isForeign(grpcFilePath(options, module));
  const testPlan = planTests(controllers, { noun: "rpc", ids, isOurs }, options.clear, diagnostics);
  const cleared = [...plan.cleared, ...testPlan.cleared];
  if (protos.files.length + owned.size + cleared.length === 0) throw noProtos(options, disk);
  if (modules.length > 0) warnOfTakeover(servicesPath(options), options, disk, diagnostics);

  onProgress?.("Writing code");
  const context: ProtoContext = { ...renderContextFor(options, templates, disk), protos, options };
  // What this run only imports may be another's own, with services in it.
  const isAnothers = (draft: Draft): boolean =>
    draft.kind === "generated" && draft.origin.role === "import" && isForeign(draft.path);
  const emitted = emitProtos(plan, context).filter((draft) => !isAnothers(draft));
  const owns = (path: string): boolean => owned.has(path);
  const headerPaths = pbHeaderPaths(options, disk);
  const { drafts, removed } = completeDrafts(
    { drafts: emitted, modules, controllers, cleared, owns, headerPaths },
    context,
    run,
  );
  const wanted = drafts.map(({ path }) => path);
  checkDistinct(wanted, diagnostics);
  if (diagnostics.failed) return NOTHING;

  const stubs = drafts.filter(({ kind }) => kind !== "generated");
  const texts = await inParallel(
    [stubs, ...drafts.filter((draft) => draft.kind === "generated")],
    (one) =>
      Array.isArray(one)
        ? finishAll(one, options.root, disk)
        : finishIfChanged(one, options.root, shelf, disk),
  );

  const isUnwanted = (path: string): boolean =>
    !wanted.includes(path) &&
    !disk.isBehindLink(path.endsWith(PB_SUFFIX) ? options.apiFolder : options.dstFolder, path);
  if (options.tests) {
    texts.push(await (await import("./handler-tests.js")).rpcTests(plan, testPlan, context, run));
  }
  const output = new Map<string, string | null>([
    ...removed.filter(isUnwanted).map((path) => [path, null] as const),
    ...plan.marked,
    ...texts.flatMap((one) => [...one]),
  ]);
  const { leftovers, copies } = sortUnwanted(
    [...owned].filter(isUnwanted),
    headerPaths,
    { moduleFiles: modules.map((module) => grpcFilePath(options, module)), output },
    disk,
  );
  for (const path of leftovers) output.set(path, null);
  return { output, kept: wanted.filter((path) => !output.has(path)), copies };
}

/** Empty if the file on disk was made from this very draft. */
async function finishIfChanged(
  draft: GeneratedDraft,
  root: string,
  shelf: Shelf,
  disk: Disk,
): Promise<Output> {
  const key = digestOf(
    [draft.path, draft.template, draft.origin.source, draft.origin.role, draft.code].join("\0"),
  );
  if (shelf.recall(key, disk)) return new Map();
  const recording = new RecordingDisk(disk);
  const output = await finishAll([draft], root, recording);
  shelf.keep(key, true, recording, output);
  return output;
}

function wiringOf(options: PbOptions): Wiring {
  return {
    otherFolders: [options.srcFolder, options.apiFolder],
    typesFolder: options.apiFolder,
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
