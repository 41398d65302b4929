// Which module a file belongs to. A subfolder such as `user/auth` may be the user's way to group
// handlers, or what is left of a module `user/auth`. Its name cannot tell, but a file's imports can.
import { basename, dirname } from "node:path";
import { type HandlerFile, type HandlerImport, importedFile } from "../../model/handlers.js";
import { lastStep, looksLikeVersion } from "../../model/names.js";
import { isWithin, relativePath, withoutExtension } from "../../model/paths.js";
import { placeOf, RPC_SUFFIX } from "../../model/proto-names.js";
import type { Disk } from "../disk.js";
import { generatedText, wiredHandlers, type Wiring } from "./wiring.js";

type Imports = Pick<HandlerFile, "path" | "imports">;

/** Whether a folder has a file that is named as a module's stubs or wiring are. */
export function mayBeModule(folder: string, disk: Disk): boolean {
  const prefix = `${basename(folder)}_`;
  const isStub = (name: string): boolean => name.startsWith(prefix) || name.endsWith(RPC_SUFFIX);
  return disk.list(folder)?.files.some(isStub) ?? false;
}

/** `parent` has sources. `nested` has none, and its folder, below the parent's, holds the file. */
export function belongsToNested(
  file: Imports,
  { parent, nested }: { readonly parent: string; readonly nested: string },
  wiring: Wiring,
  disk: Disk,
): boolean {
  const wired = [...wiredHandlers(wiring.fileOf(parent), disk).values()];
  if (wired.includes(withoutExtension(file.path))) return false;
  if (importsTypesOf(file, nested, wiring, disk)) return true;
  if (importsTypesOf(file, parent, wiring, disk)) return false;
  const [stem, version = ""] = basename(file.path).split(/_(?=v\d)/);
  return (
    (stem === lastStep(nested) && version !== "") ||
    generatedText(wiring.fileOf(nested), disk) !== ""
  );
}

export function importsTypesOf(
  { imports }: Imports,
  module: string,
  { typesFolder }: Wiring,
  disk: Disk,
): boolean {
  return imports.some((one) => moduleOf(pathBelow(typesFolder, one, disk) ?? "") === module);
}

/** An import that is an alias, or that broke when its file was moved, is judged by its text. */
function pathBelow(folder: string, one: HandlerImport, disk: Disk): string | undefined {
  const isRelative = one.specifier.startsWith(".");
  const target = importedFile(one);
  if (isRelative && isWithin(folder, target)) return withoutExtension(relativePath(folder, target));
  const steps = withoutExtension(one.specifier).split("/");
  const at = steps.findIndex((step) => step.replace(/^[@#~$]/, "") === basename(folder));
  if (isRelative && (at < 0 || disk.exists(dirname(target)))) return undefined;
  return steps.slice(Math.max(at, 0) + 1).join("/");
}

/** `user` for `user/v1/create`, `user/v1`, `user/user` and `user/v1/account.pb`. */
function moduleOf(path: string): string {
  if (path.endsWith(".pb")) return placeOf({ name: path.replace(/pb$/, "proto") }).module;
  const steps = path.replace(/\.if$/, "").split("/");
  const [folder, last = ""] = steps.slice(-2);
  const isInModule = looksLikeVersion(last) !== (last === folder);
  return steps.slice(0, isInModule ? -1 : -2).join("/");
}
