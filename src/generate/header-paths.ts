// Where gfgen writes a file that has a given header. A header is copied along with its file, so only
// a file at one of these paths is known to be gfgen's.
import { basename, dirname, join, resolve } from "node:path";
import type { RenderContext } from "../emit/context.js";
import { emitCore } from "../emit/sdk/core.js";
import { originOf } from "../model/header.js";
import {
  grpcFilePath,
  initFilePath,
  interfacePaths,
  routesPath,
  sdkModulePath,
  servicesPath,
} from "../model/layout.js";
import type { CtrlOptions, PbOptions } from "../model/options.js";
import { isWithin, relativePath } from "../model/paths.js";
import { pbPath, placeOf } from "../model/proto-names.js";
import type { Disk } from "../read/disk.js";

/** The paths at which a command writes the generated file that it finds at `path`. */
export type HeaderPaths = (path: string) => string[];

export function ctrlHeaderPaths(
  context: RenderContext & { readonly options: CtrlOptions },
  disk: Disk,
): HeaderPaths {
  const { options } = context;
  const { root, sdkPath } = options;
  return (path) => {
    const origin = originOf(disk.read(path)?.text ?? "");
    if (!origin) return [];
    const source = resolve(root, origin.source);
    if (origin.role === "interface") {
      return interfacePaths({ ...options, srcFolder: dirname(source) }, basename(source));
    }
    const modules = modulesNamedBy(source, options, disk);
    if (origin.role === "controller") {
      return modules.map((one) => (one ? initFilePath(options, one) : routesPath(options)));
    }
    if (origin.role !== "sdk" || sdkPath === undefined) return [];
    return modules.flatMap((module) =>
      module
        ? sdkModulePath(sdkPath, module)
        : [join(sdkPath, "index.ts"), ...emitCore(sdkPath, context).map((draft) => draft.path)],
    );
  };
}

/** What a header's source was to the run that wrote it: a module, or "" for all of them. */
function modulesNamedBy(source: string, options: CtrlOptions, disk: Disk): string[] {
  const { root, srcFolder } = options;
  const lastSource = originOf(disk.read(routesPath(options))?.text ?? "")?.source ?? srcFolder;
  const sourceFolders = isWithin(srcFolder, source)
    ? [srcFolder, resolve(root, lastSource)].filter((folder) => isWithin(folder, source))
    : foldersFrom(source);
  return sourceFolders.map((folder) => relativePath(folder, source));
}

function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [] : [folder, ...foldersFrom(dirname(folder))];
}

const PROTO_NAME = /protoFile\w*\(\{\s*["']?name["']?:\s*(["'])(.+?)\1/;
const PB_IMPORT = /(?<= from ["'])\..*(?=\.pb(?:\.[jt]s)?["'])/g;

export function pbHeaderPaths(options: PbOptions, disk: Disk): HeaderPaths {
  return (path) => {
    const text = disk.read(path)?.text ?? "";
    const origin = originOf(text);
    switch (origin?.role) {
      case "import":
        return [pbPath(options, origin.source)];
      case "messages": {
        // The table has the name that the proto was imported by, whatever -p was then.
        const source = relativePath(options.srcFolder, resolve(options.root, origin.source));
        return [pbPath(options, PROTO_NAME.exec(text)?.[2] ?? source)];
      }
      case "services": {
        // These headers name no module, but a module's file imports that module's protos.
        const protos = importedProtos(path, text).map((one) =>
          relativePath(options.apiFolder, `${one}.proto`),
        );
        return protos.length === 0
          ? [servicesPath(options)]
          : protos.map((name) => grpcFilePath(options, placeOf({ name }).module));
      }
      default:
        return [];
    }
  };
}

/** The *.pb.ts files that a generated file imports, each without that ending. */
export function importedProtos(path: string, text: string): string[] {
  return (text.match(PB_IMPORT) ?? []).map((stem) => resolve(dirname(path), stem));
}
