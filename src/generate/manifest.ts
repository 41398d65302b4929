// Adds to package.json what a gfgen project needs, and changes nothing that is there.
import { dirname, join } from "node:path";
import { packagedText } from "../emit/compile-template.js";
import { messageOf, Refusal } from "../model/diagnostic.js";
import type { Disk } from "../read/disk.js";
import { lineEndOf, withLineEnds } from "../model/line-ends.js";

const SWAGGER_UI = "swagger-ui-dist";

type Entries = Record<string, string>;

interface Manifest {
  version?: string;
  type?: string;
  scripts?: Entries;
  dependencies?: Entries;
  devDependencies?: Entries;
  scarfSettings?: object;
}

export interface CompletedManifest {
  readonly text: string;
  /** Whether it names a package that is not installed yet. */
  readonly needsInstall: boolean;
  /** The script that runs the program. */
  readonly script: string;
}

export interface Program {
  /** The `gen` command that it needs. */
  readonly command: string;
  /** Its file's name, less `.ts`. */
  readonly entry: string;
  readonly writesTsconfig: boolean;
  readonly hasSwagger: boolean;
}

export function completeManifest(root: string, program: Program, disk: Disk): CompletedManifest {
  const path = join(root, "package.json");
  const text = disk.read(path)?.text ?? '{\n  "private": true\n}\n';
  const manifest = parseManifest(text, path);
  const before = JSON.stringify(manifest);

  // Code that is already here may be CommonJS, and would break.
  const isCode = (name: string): boolean => /\.[jt]sx?$/.test(name);
  if (disk.walk(root).every((folder) => disk.filesIn(folder, isCode).length === 0)) {
    manifest.type ??= "module";
  }

  const scripts = (manifest.scripts ??= {});
  const script = addScripts(scripts, program);
  const usesTsx = scripts[script]?.endsWith(` && tsx ${program.entry}.ts`);
  const tools = ["@types/node", "typescript", ...(usesTsx ? ["tsx"] : [])];
  const own = JSON.parse(packagedText("package.json")) as Manifest;
  const rangeOf = (name: string): string => {
    const version = installedVersion(name, root, disk);
    return version ? `^${version}` : (own.devDependencies?.[name] ?? `^${own.version}`);
  };
  const libraries = ["gfgen", ...(program.hasSwagger ? [SWAGGER_UI] : [])];
  // Otherwise installing it reports to an analytics service.
  if (program.hasSwagger) manifest.scarfSettings ??= { enabled: false };
  for (const name of [...libraries, ...tools]) {
    if (manifest.dependencies?.[name] ?? manifest.devDependencies?.[name]) continue;
    (manifest[libraries.includes(name) ? "dependencies" : "devDependencies"] ??= {})[name] =
      rangeOf(name);
  }

  const needsInstall = [...libraries, ...tools].some((name) => !installedVersion(name, root, disk));
  return {
    text: JSON.stringify(manifest) === before ? text : printLike(text, manifest),
    needsInstall,
    script,
  };
}

/** Returns the name of the one that runs the program. */
function addScripts(scripts: Entries, { command, entry, writesTsconfig }: Program): string {
  const startIsOurs = /^gen (?:ctrl|all) && /.test(scripts["start"] ?? "gen ctrl && ");
  const script = entry === "main" ? (startIsOurs ? "start" : "start:api") : `start:${entry}`;
  // With the project's own tsconfig, where tsc puts its output is not known, so tsx runs the source.
  const compiles = writesTsconfig || (startIsOurs && scripts["start"]?.endsWith(" dist/main.js"));
  const run = compiles ? `tsc && node --enable-source-maps dist/${entry}.js` : `tsx ${entry}.ts`;
  scripts["gen"] ??= `gen ${command}`;
  scripts[script] ??= `gen ${command} && ${run}`;
  return script;
}

function parseManifest(text: string, path: string): Manifest {
  try {
    const manifest: unknown = JSON.parse(text);
    if (typeof manifest === "object" && manifest !== null && !Array.isArray(manifest)) {
      return manifest;
    }
    throw new Error("it is not an object");
  } catch (error) {
    throw new Refusal({
      code: "bad-config",
      message: messageOf(error),
      at: path,
      help: "mend it, then run this again",
    });
  }
}

function installedVersion(name: string, folder: string, disk: Disk): string | undefined {
  const path = join(folder, "node_modules", name, "package.json");
  const text = disk.read(path)?.text;
  if (text !== undefined) return parseManifest(text, path).version;
  return dirname(folder) === folder ? undefined : installedVersion(name, dirname(folder), disk);
}

function printLike(original: string, manifest: Manifest): string {
  const indent = /^[ \t]+(?=")/m.exec(original)?.[0] ?? "  ";
  return withLineEnds(`${JSON.stringify(manifest, null, indent)}\n`, lineEndOf(original));
}
