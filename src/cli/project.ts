// Finds the project, and settles each run's options: flags, then config, then defaults.
import { dirname, join, resolve } from "node:path";
import type { Manner } from "../generate/plan.js";
import { type Diagnostics, Refusal } from "../model/diagnostic.js";
import type { CtrlOptions, OpenApiOptions, PbOptions, RunOptions } from "../model/options.js";
import type { Disk } from "../read/disk.js";
import type { EnvelopeSchema } from "../runtime/wire/table.js";
import type { Command, CtrlSettings, PbSettings, SettingsOf, SharedSettings } from "./settings.js";

export interface Project {
  readonly root: string;
  readonly disk: Disk;
  readonly diagnostics: Diagnostics;
}

const CONTROLLERS = "internal/controller";

/** The nearest folder with a package.json, or else the current one. */
export function findRoot(start: string, disk: Disk): string {
  for (let folder = start; ; folder = dirname(folder)) {
    if (disk.read(join(folder, "package.json"))) return folder;
    if (dirname(folder) === folder) return start;
  }
}

/** The config file that there is, or else the place for one. */
export function configPath(root: string, disk: Disk): string {
  const usual = join(root, "hack/config.yaml");
  return [usual, join(root, "hack/config.yml")].find((path) => disk.read(path)) ?? usual;
}

/** A command's entries in the config. With none, it has one that says nothing. */
export async function readEntries<Name extends Command>(
  command: Name,
  { root, disk, diagnostics }: Project,
): Promise<SettingsOf<Name>[]> {
  const path = configPath(root, disk);
  const text = disk.readSource(path, diagnostics);
  if (text === undefined) {
    const other = ["toml", "json", "ini", "xml"]
      .map((type) => join(root, `hack/config.${type}`))
      .find((one) => disk.read(one));
    if (other) {
      diagnostics.add({
        code: "go-only",
        message: "this config is not read",
        at: other,
        help: "write its gfcli.gen as hack/config.yaml",
      });
    }
    return [{}];
  }
  return (await import("./config.js")).parseConfig(command, path, text, diagnostics);
}

export function mannerOf(all: readonly Manner[]): Manner {
  return {
    strict: all.some(({ strict }) => strict),
    quiet: all.some(({ quiet }) => quiet),
    reporter: all.find(({ reporter }) => reporter)?.reporter,
  };
}

export async function readSettings<Name extends "ctrl" | "pb">(
  command: Name,
  flags: SettingsOf<Name>,
  project: Project,
): Promise<SettingsOf<Name>[]> {
  const { root } = project;
  const runs = await readEntries(command, project);
  // A flag that names one entry's sources asks for that entry, not for them in every other's place.
  const sourceOf = ({ srcFolder, path: protos }: CtrlSettings & PbSettings): string | undefined => {
    const source = srcFolder ?? protos;
    return source && folderAt(root, source);
  };
  const named = runs.filter((run) => sourceOf(flags) && sourceOf(run) === sourceOf(flags));
  return (named.length > 0 ? named : runs).map((run) => ({ ...run, ...flags }));
}

/** A config that is shared with Windows users may have their slashes. */
export function folderAt(root: string, path: string): string {
  return resolve(root, path.replaceAll("\\", "/"));
}

/** An empty path means none. */
function runOptions(
  root: string,
  source: string,
  destination: string | undefined,
  settings: SharedSettings,
): RunOptions {
  return {
    root,
    srcFolder: folderAt(root, source),
    dstFolder: folderAt(root, destination || CONTROLLERS),
    templates: settings.templates ? folderAt(root, settings.templates) : undefined,
    clear: settings.clear ?? false,
    merge: settings.merge ?? false,
    tests: settings.tests ?? false,
    rules: settings.rules ?? [],
    defaults: settings.defaults ?? 1,
  };
}

export function pbOptionsFrom(root: string, settings: PbSettings): PbOptions {
  return {
    ...runOptions(root, settings.path || "manifest/protobuf", settings.ctrl, settings),
    apiFolder: folderAt(root, settings.api || "api"),
    includes: (settings.include ?? []).map((path) => folderAt(root, path)),
  };
}

export function ctrlOptionsFrom(root: string, settings: CtrlSettings): CtrlOptions {
  const options: CtrlOptions = {
    ...runOptions(root, settings.srcFolder || "api", settings.dstFolder, settings),
    sdkPath: settings.sdkPath ? folderAt(root, settings.sdkPath) : undefined,
    sdkStdVersion: settings.sdkStdVersion ?? false,
    sdkNoV1: settings.sdkNoV1 ?? false,
    prefixes: settings.prefixes ?? new Map(),
    envelope: envelopeFrom(settings),
    openapi: openApiFrom(root, settings),
  };
  if (options.srcFolder !== options.dstFolder) return options;
  const message = "srcFolder and dstFolder are the same folder";
  throw new Refusal({
    code: "bad-config",
    message,
    at: options.srcFolder,
    help: "give the controllers a folder of their own, with -d",
  });
}

function envelopeFrom({ envelope, always200 }: CtrlSettings): EnvelopeSchema | undefined {
  if (!always200) return envelope;
  if (!envelope?.bare) return { ...envelope, always200 };
  const message = "with always200 and no envelope, nothing would tell a failure from a success";
  throw new Refusal({ code: "bad-config", message, help: "take one of the two out of the config" });
}

function openApiFrom(root: string, settings: CtrlSettings): OpenApiOptions | undefined {
  const { openapi, info = {}, servers = [], securitySchemes = {} } = settings;
  if (!openapi) return undefined;
  const path = folderAt(root, openapi);
  if (/\.(?:json|ya?ml)$/i.test(path)) return { path, info, servers, securitySchemes };
  const message = "an OpenAPI document is a .json, .yaml or .yml file";
  throw new Refusal({
    code: "bad-config",
    message,
    at: path,
    help: "name one, as in --openapi openapi.json",
  });
}
