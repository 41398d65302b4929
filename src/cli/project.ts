// Finds the project, and settles each run's options: flags, then config, then defaults.
import { dirname, join, resolve } from "node:path";
import { type Diagnostics, Refusal } from "../model/diagnostic.js";
import type { CtrlOptions } from "../model/options.js";
import type { Disk } from "../read/disk.js";
import type { CtrlSettings } from "./settings.js";

/** The nearest folder with a package.json, or else the current one. */
export function findRoot(cwd: string, disk: Disk): string {
  const start = disk.realPath(cwd);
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

export async function readSettings(
  root: string,
  flags: CtrlSettings,
  disk: Disk,
  diagnostics: Diagnostics,
): Promise<CtrlSettings[]> {
  const path = configPath(root, disk);
  const text = disk.readSource(path, diagnostics);
  const runs =
    text === undefined ? [{}] : (await import("./config.js")).parseConfig(path, text, diagnostics);
  return runs.map((run) => ({ ...run, ...flags }));
}

export function optionsFrom(root: string, settings: CtrlSettings): CtrlOptions {
  // A config that is shared with Windows users may have their slashes. An empty path means none.
  const folder = (path: string): string => resolve(root, path.replaceAll("\\", "/"));
  const options: CtrlOptions = {
    root,
    srcFolder: folder(settings.srcFolder || "api"),
    dstFolder: folder(settings.dstFolder || "internal/controller"),
    sdkPath: settings.sdkPath ? folder(settings.sdkPath) : undefined,
    templates: settings.templates ? folder(settings.templates) : undefined,
    sdkStdVersion: settings.sdkStdVersion ?? false,
    sdkNoV1: settings.sdkNoV1 ?? false,
    clear: settings.clear ?? false,
    merge: settings.merge ?? false,
    rules: settings.rules ?? [],
    prefixes: settings.prefixes ?? new Map(),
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
