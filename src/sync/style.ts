// The Prettier options of a file. Prettier works them out, but is loaded only if the project has a
// config, and each file that it would read is read here too, so that a change to one is noticed.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Options } from "prettier";
import { Refusal } from "../model/diagnostic.js";
import { isInstalled } from "../model/paths.js";
import { childOf, type Disk } from "../read/disk.js";
import { derive } from "../read/recording-disk.js";

interface Configs {
  /** Those of the nearest folder that has any. */
  readonly prettier: readonly string[];
  readonly editorconfig: boolean;
}

/** Undefined for a file that no config speaks of, or that the project ignores. */
export async function styleOf(
  path: string,
  root: string,
  disk: Disk,
): Promise<Options | undefined> {
  const { prettier: configs, editorconfig } = configsAbove(dirname(path), disk);
  if (configs.length === 0 && !editorconfig) return undefined;

  const ignorePath = join(root, ".prettierignore");
  const hasIgnore = disk.fileFingerprint(ignorePath) !== "";
  const prettier = await derive(disk, "prettier", freshPrettier);
  if (
    hasIgnore &&
    (await prettier.getFileInfo(path, { ignorePath, resolveConfig: false })).ignored
  ) {
    return undefined;
  }
  // Naming the config spares Prettier a search of each folder on the way.
  const config = configs.length === 1 ? configs[0] : undefined;
  const options = await prettier.resolveConfig(path, { config, editorconfig });
  for (const plugin of options?.plugins ?? []) {
    if (typeof plugin === "string") noteModule(plugin, join(root, "package.json"), disk);
  }
  return options ?? undefined;
}

async function freshPrettier(): Promise<typeof import("prettier")> {
  const prettier = await import("prettier");
  await prettier.clearConfigCache();
  return prettier;
}

function configsAbove(folder: string, outer: Disk): Configs {
  return derive(outer, `style ${folder}`, (disk) => {
    const paths = disk.settingsIn(folder).map((name) => childOf(folder, name));
    const own = paths.filter((path) => isPrettierConfig(path, disk));
    const editorconfig = paths.some((path) => path.endsWith(".editorconfig") && disk.read(path));
    const above = dirname(folder) === folder ? undefined : configsAbove(dirname(folder), disk);
    return {
      prettier: own.length > 0 ? own : (above?.prettier ?? []),
      editorconfig: editorconfig || Boolean(above?.editorconfig),
    };
  });
}

function isPrettierConfig(path: string, disk: Disk): boolean {
  if (!/(?:package\.\w+|\.prettierrc(?:\.\w+)?|prettier\.config\.\w+)$/.test(path)) return false;
  const text = disk.read(path)?.text ?? "";
  if (path.endsWith("package.yaml")) return /^["']?prettier\b/m.test(text);
  if (/\.[cm]?[jt]s$/.test(path)) {
    noteModule(path, path, disk);
    return true;
  }
  const isManifest = path.endsWith("package.json");
  const setting = isManifest
    ? prettierKeyOf(text)
    : /^["']?([^\s"'{:=#]+)["']?$/.exec(text.trim())?.[1];
  // A config may be only the name of another.
  if (typeof setting === "string") noteModule(setting, path, disk);
  return isManifest ? Boolean(setting) : /\.prettierrc(?:\.(?:json5?|ya?ml|toml))?$/.test(path);
}

function prettierKeyOf(manifest: string): unknown {
  try {
    return (
      manifest.includes("prettier") && (JSON.parse(manifest) as { prettier?: unknown }).prettier
    );
  } catch {
    return undefined;
  }
}

/** The fingerprint that each module had when this process first needed it. */
const loaded = new Map<string, string>();

/** Reads a config or a plugin, and the project's own files that it imports. */
function noteModule(specifier: string, from: string, outer: Disk): void {
  derive(outer, `module ${from} ${specifier}`, (disk) => {
    const files = new Set(pathOf(specifier, from, disk));
    for (const path of files) {
      const fingerprint = disk.fileFingerprint(path);
      if (fingerprint !== (loaded.get(path) ?? fingerprint)) throw cannotReload(path);
      loaded.set(path, fingerprint);
      const text = isInstalled(path) ? "" : (disk.read(path)?.text ?? "");
      for (const [, name = ""] of text.matchAll(
        /\b(?:from|import|require)\s*\(?\s*["']([^"']+)["']/g,
      )) {
        for (const imported of pathOf(name, path, disk)) files.add(imported);
      }
    }
  });
}

/** A package goes by its manifest too, which changes with its version. */
function pathOf(specifier: string, from: string, disk: Disk): string[] {
  const require = createRequire(from);
  const name = /^(?:@[^/]+\/)?[\w-][^/:]*/.exec(specifier)?.[0];
  const manifests = (name ? (require.resolve.paths(name) ?? []) : []).map((folder) =>
    join(folder, name ?? "", "package.json"),
  );
  const manifest = manifests.filter((path) => disk.exists(path)).slice(0, 1);
  try {
    return [...manifest, require.resolve(specifier)].filter(
      (path) => path !== specifier || disk.exists(path),
    );
  } catch {
    // It can only be imported. If it is a workspace's own, any of its code may be the config.
    const homes = manifest
      .map((path) => dirname(disk.realPath(path)))
      .filter((home) => !isInstalled(home));
    return [...manifest, ...homes.flatMap((home) => disk.listBelow(home, ["js", ".ts"]))];
  }
}

function cannotReload(at: string): Refusal {
  const message =
    "this part of the Prettier config is code that has changed, and Node cannot load it again";
  return new Refusal({
    code: "bad-config",
    message,
    at,
    help: "stop the watcher, and start it again",
  });
}
