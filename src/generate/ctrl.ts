// `gen ctrl` as a function: sources in, a map of path to text out. It writes nothing.
import { planHandlers } from "../check/handlers.js";
import type { EmitContext } from "../emit/context.js";
import { emitControllers } from "../emit/controller/index.js";
import { emitModuleFile } from "../emit/controller/stubs.js";
import { emitSdk } from "../emit/sdk/index.js";
import { type TemplateFile, Templates } from "../emit/templates.js";
import { type Diagnostics, Refusal } from "../model/diagnostic.js";
import type { HandlerPlan } from "../model/handlers.js";
import { moduleFilePath } from "../model/layout.js";
import type { CtrlOptions } from "../model/options.js";
import type { Draft, Output } from "../model/output.js";
import { relativePath } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import { readControllers } from "../read/handlers/files.js";
import { finishAll } from "../sync/finish.js";
import { Formatter } from "../sync/formatter.js";
import { checkConflicts, chooseInterfacePath, isLeftEmpty, ownedFiles } from "./ownership.js";
import { readApi, readContextFor } from "./read-api.js";

export interface Run {
  readonly disk: Disk;
  readonly diagnostics: Diagnostics;
  /** Told of each step that may take a while. */
  readonly onProgress?: (step: string) => void;
}

const NOTHING: Output = new Map();

/** The output is empty if an error was reported. */
export async function generateCtrl(options: CtrlOptions, run: Run): Promise<Output> {
  const { disk, diagnostics, onProgress } = run;
  if (!disk.list(options.srcFolder)) throw noOperations(options, "there is no such folder");

  onProgress?.("Reading definitions");
  const reading = readContextFor(options, disk, diagnostics);
  const templates = new Templates(options.root, readOverrides(options, run), diagnostics);
  const api = await readApi(options, reading, { onChecker: () => onProgress?.("Computing types") });
  const modules = api.modules.map(({ path }) => path);
  const controllers = readControllers(options, modules, reading);
  // With an operation or a file unread, handlers would be taken for orphans, or for missing.
  if (diagnostics.failed) return NOTHING;

  const plan = planHandlers(api.modules, controllers, options, diagnostics);
  const context: EmitContext = {
    api,
    options,
    templates,
    extensionFor: (path) => reading.tsconfigs.importExtension(path),
    interfacePath: (module) => chooseInterfacePath(options, module, disk),
  };
  const drafts = modules.length > 0 ? emitAll(plan, context, disk) : [];
  const removed = new Set([...ownedFiles(options, disk), ...plan.cleared]);
  if (drafts.length + removed.size === 0) {
    throw noOperations(options, "no operation was found here");
  }
  const former = controllers
    .map(({ module }) => module)
    .filter((module) => !modules.includes(module));
  for (const untouched of options.clear
    ? former.map((module) => emitModuleFile(module, context))
    : []) {
    if (isLeftEmpty(untouched, removed, disk)) removed.add(untouched.path);
  }
  checkConflicts(drafts, plan.cleared, disk, diagnostics);
  if (diagnostics.failed) return NOTHING;

  onProgress?.(`Formatting ${drafts.length} files`);
  const texts = await finishAll(drafts, new Formatter(options.root));
  return new Map<string, string | null>([
    ...[...removed].map((path) => [path, null] as const),
    ...texts,
  ]);
}

function emitAll(plan: HandlerPlan, context: EmitContext, disk: Disk): Draft[] {
  const { api, options } = context;
  const withoutFile = api.modules.filter(
    ({ path }) => !disk.findIgnoringCase(moduleFilePath(options, path)),
  );
  return [
    ...emitControllers(plan, context),
    ...withoutFile.map(({ path }) => emitModuleFile(path, context)),
    ...(options.sdkPath === undefined ? [] : emitSdk(options.sdkPath, context)),
  ];
}

function readOverrides({ templates }: CtrlOptions, { disk, diagnostics }: Run): TemplateFile[] {
  if (templates === undefined) return [];
  if (!disk.list(templates)) {
    const help = "--templates names a folder of .hbs files, from the project's root";
    diagnostics.add({
      code: "bad-template",
      message: "there is no such folder",
      at: templates,
      help,
    });
  }
  return disk
    .filesIn(templates, (name) => name.endsWith(".hbs"))
    .map((path) => ({ path, text: disk.readSource(path, diagnostics) ?? "" }));
}

function noOperations({ root, srcFolder }: CtrlOptions, message: string): Refusal {
  const example = `${relativePath(root, srcFolder) || "."}/user/v1/user.ts`;
  const help = `export a CreateReq and a CreateRes from a file such as ${example}, run \`gen init\`, or choose a folder with -s`;
  return new Refusal({ code: "no-operations", message, at: srcFolder, help });
}
