// What `gen ctrl` and `gen pb` do alike, before they read and after they emit.
import type { RenderContext } from "../emit/context.js";
import { emitModuleFile } from "../emit/stubs.js";
import { type TemplateFile, Templates } from "../emit/templates.js";
import type { Diagnostics } from "../model/diagnostic.js";
import type { ControllerFolder } from "../model/handlers.js";
import { moduleFilePath } from "../model/layout.js";
import type { RunOptions } from "../model/options.js";
import type { Draft, Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import { Tsconfigs } from "../read/tsconfig.js";
import type { ReadContext } from "../read/typescript/context.js";
import { ModuleGraph } from "../read/typescript/module-graph.js";
import { finishAll } from "../sync/finish.js";
import { Formatter } from "../sync/formatter.js";
import { checkConflicts, isLeftEmpty } from "./ownership.js";

export interface Run {
  readonly disk: Disk;
  readonly diagnostics: Diagnostics;
  /** Told of each step that may take a while. */
  readonly onProgress?: (step: string) => void;
}

export const NOTHING: Output = new Map();

export function readContextFor(options: RunOptions, { disk, diagnostics }: Run): ReadContext {
  const graph = new ModuleGraph(disk, diagnostics);
  return { disk, graph, tsconfigs: new Tsconfigs(disk), diagnostics, customRules: options.rules };
}

export function renderContextFor(options: RunOptions, reading: ReadContext): RenderContext {
  return {
    options,
    templates: new Templates(options.root, readOverrides(options, reading), reading.diagnostics),
    extensionFor: (path) => reading.tsconfigs.importExtension(path),
  };
}

function readOverrides({ templates }: RunOptions, { disk, diagnostics }: Run): TemplateFile[] {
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

export interface Emitted {
  readonly drafts: readonly Draft[];
  /** The modules that have handlers. */
  readonly modules: readonly string[];
  readonly controllers: readonly ControllerFolder[];
  /** Generated files that go, unless a draft takes their place. */
  readonly owned: readonly string[];
  /** Files of untouched stubs that go. */
  readonly cleared: readonly string[];
}

/** Adds or clears each module's shared file, and formats. Empty if an error was reported. */
export async function outputOf(
  emitted: Emitted,
  context: RenderContext,
  run: Run,
): Promise<Output> {
  const { modules, controllers, owned, cleared } = emitted;
  const { options } = context;
  const { disk, diagnostics, onProgress } = run;
  const withoutFile = modules.filter(
    (module) => !disk.findIgnoringCase(moduleFilePath(options, module)),
  );
  const drafts = [
    ...emitted.drafts,
    ...withoutFile.map((module) => emitModuleFile(module, context)),
  ];

  const removed = new Set([...owned, ...cleared]);
  for (const { module } of options.clear ? controllers : []) {
    if (modules.includes(module)) continue;
    const untouched = emitModuleFile(module, context);
    if (isLeftEmpty(untouched, removed, disk)) removed.add(untouched.path);
  }
  checkConflicts(drafts, cleared, disk, diagnostics);
  if (diagnostics.failed) return NOTHING;

  onProgress?.(`Formatting ${drafts.length} files`);
  const texts = await finishAll(drafts, new Formatter(options.root));
  return new Map<string, string | null>([
    ...[...removed].map((path) => [path, null] as const),
    ...texts,
  ]);
}
