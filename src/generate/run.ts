// What `gen ctrl` and `gen pb` do alike, before they read and after they emit.
import type { RenderContext } from "../emit/context.js";
import { emitModuleFile } from "../emit/stubs.js";
import type { TemplateFile, TemplateName, Templates } from "../emit/templates.js";
import type { Diagnostics } from "../model/diagnostic.js";
import type { ControllerFolder } from "../model/handlers.js";
import { moduleFilePath } from "../model/layout.js";
import type { RunOptions } from "../model/options.js";
import type { Draft } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import { FACT } from "../read/facts.js";
import { importExtension } from "../read/tsconfig.js";
import type { ReadContext } from "../read/typescript/context.js";
import { ModuleGraph } from "../read/typescript/module-graph.js";
import { checkNotCopies } from "./copies.js";
import type { HeaderPaths } from "./header-paths.js";
import type { Run } from "./job.js";
import { checkNotUsers, isLeftEmpty } from "./ownership.js";

export function readContextFor(
  options: RunOptions,
  disk: Disk,
  diagnostics: Diagnostics,
): ReadContext {
  const graph = new ModuleGraph(disk, diagnostics);
  return {
    disk,
    graph,
    diagnostics,
    customRules: options.rules,
    defaults: options.defaults,
    docs: new Map(),
  };
}

export function renderContextFor(
  options: RunOptions,
  templates: Templates,
  disk: Disk,
): RenderContext {
  return { options, templates, extensionFor: (path) => importExtension(path, disk) };
}

export function readOverrides(
  { templates }: RunOptions,
  { disk, diagnostics }: Run,
): TemplateFile[] {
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

/** Empty if the built-in template is in use. */
export function overrideText(
  name: TemplateName,
  { templates }: Pick<RenderContext, "templates">,
  disk: Disk,
): string {
  const path = templates.overrideOf(name);
  return (path && disk.read(path)?.text) ?? "";
}

export interface Emitted {
  readonly drafts: readonly Draft[];
  /** The modules that have handlers. */
  readonly modules: readonly string[];
  readonly controllers: readonly ControllerFolder[];
  /** Files of untouched stubs that go. */
  readonly cleared: readonly string[];
  /** Whether a generated file in a controller folder is this run's, to keep or to remove. */
  readonly owns: (path: string) => boolean;
  readonly headerPaths: HeaderPaths;
}

/** Adds or clears each module's shared file, and reports a file of the user's that is in the way. */
export function completeDrafts(
  { drafts: emitted, modules, controllers, cleared, owns, headerPaths }: Emitted,
  context: RenderContext,
  { disk, diagnostics }: Pick<Run, "disk" | "diagnostics">,
): { drafts: Draft[]; removed: string[] } {
  const { options } = context;
  const withoutFile = modules.filter(
    (module) => !disk.findIgnoringCase(moduleFilePath(options, module)),
  );
  const drafts = [...emitted, ...withoutFile.map((module) => emitModuleFile(module, context))];
  checkNotUsers(drafts, cleared, disk, diagnostics);
  checkNotCopies(drafts, headerPaths, disk, diagnostics);
  // Whether a user's template wrote what the next run will look for, only that run can tell.
  if (drafts.some(({ kind, template }) => kind !== "generated" && template)) {
    disk.note(FACT.unsettled);
  }

  const leaves = (path: string): boolean => cleared.includes(path) || owns(path);
  const emptied = (options.clear ? controllers : [])
    .filter(({ module }) => !modules.includes(module))
    .map(({ module }) => emitModuleFile(module, context))
    .filter((untouched) => isLeftEmpty(untouched, leaves, disk));
  return { drafts, removed: [...cleared, ...emptied.map(({ path }) => path)] };
}
