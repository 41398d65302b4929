// `gen ctrl` as a function: sources in, a map of path to text out. It writes nothing.
import { checkFolderClashes } from "../check/clashes.js";
import { checkRouteClaims } from "../check/route-claims.js";
import { emitRoutes } from "../emit/controller/wiring.js";
import { emitSdkIndex } from "../emit/sdk/index.js";
import { Templates } from "../emit/templates.js";
import { type Diagnostic, Refusal } from "../model/diagnostic.js";
import { initFilePath, routesPath } from "../model/layout.js";
import { compareText } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";
import { relativePath } from "../model/paths.js";
import type { ModuleSummary } from "../model/summary.js";
import { unusedByAll } from "../model/tag-uses.js";
import { formerModules } from "../read/handlers/files.js";
import { RecordingDisk } from "../read/recording-disk.js";
import { finishAll, inParallel } from "../sync/finish.js";
import type { Shelf } from "../sync/shelf.js";
import { sortUnwanted } from "./copies.js";
import { CtrlPart, wiringOf } from "./ctrl-part.js";
import { ctrlHeaderPaths } from "./header-paths.js";
import { type Generated, NOTHING, type Run } from "./job.js";
import { checkDistinct, checkNotUsers, unwantedByCtrl, warnOfTakeover } from "./ownership.js";
import { readParts, type SettledPart } from "./parts.js";
import { readOverrides, renderContextFor } from "./run.js";

export async function generateCtrl(options: CtrlOptions, run: Run): Promise<Generated> {
  const { disk, diagnostics, cache, onProgress } = run;
  if (!disk.list(options.srcFolder)) throw noOperations(options, "there is no such folder");

  onProgress?.("Reading definitions");
  const overrides = readOverrides(options, run);
  const templates = new Templates(options.root, overrides, diagnostics);
  const document =
    options.openapi &&
    (await (await import("./openapi.js")).OpenApiDocument.open(options, options.openapi, disk));
  const shelf = cache.shelf(["ctrl", options, overrides, document?.layout]);
  document?.recall(shelf, disk);
  const recall = (key: string): SettledPart | undefined => {
    const part = shelf.recall<SettledPart>(key, disk);
    return part && (document?.has(part.revision) ?? true) ? part : undefined;
  };
  const parts = await readParts(
    options,
    formerModules(options, wiringOf(options), disk),
    recall,
    run,
  );
  const fresh = parts.fresh.map((part) => new CtrlPart(part, parts, options, templates));
  const all = (): SettledPart[] =>
    [...parts.settled, ...fresh.map((part) => part.settled())].sort((a, b) =>
      compareText(a.premises[0]?.[0] ?? "", b.premises[0]?.[0] ?? ""),
    );

  const modules = all()
    .flatMap((part) => part.modules)
    .sort((a, b) => compareText(a.path, b.path));
  checkAcrossParts(all(), modules, options, run);
  // With an operation or a file unread, handlers would be taken for orphans, or for missing.
  if (diagnostics.failed) return NOTHING;

  onProgress?.("Writing code");
  const tasks = [
    // First, so that the run does not end by waiting for it to be formatted.
    () => generateIndex(modules, options, templates, shelf, run),
    ...fresh.map((part) => async () => ({
      output: await part.generate(shelf, document),
      kept: [],
    })),
  ];
  const [index = NOTHING, ...others] = await inParallel(tasks, (task): Promise<Generated> =>
    task(),
  );
  for (const diagnostic of all().flatMap(({ late }) => late)) diagnostics.add(diagnostic);
  const output = new Map([...others, index].flatMap((one) => [...one.output]));
  const kept = [...parts.settled.flatMap(({ files }) => files), ...index.kept];
  const wanted = [...all().flatMap(({ files }) => files), ...index.kept, ...index.output.keys()];
  const revisions = all().map(({ revision }) => revision);
  if (document) output.set(document.path, document.assemble(revisions, shelf, run));
  checkDistinct(wanted, diagnostics);

  const spokenFor = new Set([...wanted, ...all().flatMap(({ definitions }) => definitions)]);
  const { leftovers, copies } = sortUnwanted(
    unwantedByCtrl(options, spokenFor, disk),
    ctrlHeaderPaths({ ...renderContextFor(options, templates, disk), options }, disk),
    {
      moduleFiles: modules.flatMap(({ path, interfacePath }) => [
        interfacePath,
        initFilePath(options, path),
      ]),
      output,
    },
    disk,
  );
  for (const path of leftovers) output.set(path, null);
  if (diagnostics.failed) return NOTHING;
  if (modules.length === 0 && ![...output.keys()].some((path) => disk.exists(path))) {
    throw noOperations(options, "no operation was found here");
  }
  return { output, kept, copies };
}

function checkAcrossParts(
  parts: readonly SettledPart[],
  modules: readonly ModuleSummary[],
  options: CtrlOptions,
  { diagnostics }: Run,
): void {
  // A fault in a shared type is found by each module that uses it, and is told of once.
  const told = new Set<string>();
  const placeOf = ({ code, at }: Diagnostic): string => JSON.stringify([code, at]);
  for (const { early } of parts) {
    for (const diagnostic of early) if (!told.has(placeOf(diagnostic))) diagnostics.add(diagnostic);
    for (const diagnostic of early) told.add(placeOf(diagnostic));
  }
  const tags = parts.flatMap((part) => part.tags ?? []);
  for (const diagnostic of tags.length === parts.length ? unusedByAll(tags) : []) {
    diagnostics.add(diagnostic);
  }
  checkFolderClashes(modules, options, diagnostics);
  checkRouteClaims(modules, options, diagnostics);
}

/** The files that list every module, which change only with that list. */
async function generateIndex(
  modules: readonly ModuleSummary[],
  options: CtrlOptions,
  templates: Templates,
  shelf: Shelf,
  run: Run,
): Promise<Generated> {
  if (modules.length === 0) return NOTHING;
  const key = `:index ${JSON.stringify(modules, ["path", "interfacePath", "versions", "name"])}`;
  const kept = shelf.recall<string[]>(key, run.disk);
  if (kept) return { ...NOTHING, kept };

  const disk = new RecordingDisk(run.disk);
  const context = { ...renderContextFor(options, templates, disk), options };
  const { sdkPath } = options;
  const drafts = [
    emitRoutes(modules, context),
    ...(sdkPath === undefined ? [] : emitSdkIndex(sdkPath, modules, context)),
  ];
  warnOfTakeover(routesPath(options), options, disk, run.diagnostics);
  checkNotUsers(drafts, [], disk, run.diagnostics);
  const output = await finishAll(drafts, options.root, disk);
  if (!run.diagnostics.failed) shelf.keep(key, [...output.keys()], disk, output);
  return { output, kept: [] };
}

function noOperations({ root, srcFolder }: CtrlOptions, message: string): Refusal {
  const example = `${relativePath(root, srcFolder) || "."}/user/v1/user.ts`;
  const help = `export a CreateReq and a CreateRes from a file such as ${example}, run \`gen init\`, or choose a folder with -s`;
  return new Refusal({ code: "no-operations", message, at: srcFolder, help });
}
