// Which file has each handler, where several export its name.
import { dirname, resolve } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type { ExportedValue, HandlerFile } from "../model/handlers.js";
import { isImportable, isWithin, relativePath, withoutExtension } from "../model/paths.js";
import type { ModuleHandlers } from "./untouched.js";

/** The path of each wanted handler that some file exports. `home` is the module's folder. */
export function findHandlers<Subject>(
  files: readonly HandlerFile[],
  { wanted, folder }: ModuleHandlers<Subject>,
  home: string,
  diagnostics: Diagnostics,
): Map<string, string> {
  const offers = files.flatMap(({ exports }) => exports.filter(({ name }) => wanted.has(name)));
  const byPath = new Map(files.map((file) => [file.path, file]));
  const imports = (path: string, name: string): boolean =>
    byPath.get(path)?.imports.some(({ imported }) => imported === name) ?? false;
  const isStub = ({ name, position }: ExportedValue): boolean =>
    byPath.get(position.file)?.outline().stubs.has(name) ?? false;
  /** Whether choosing one would take the other out of service, or leave it unused behind a stub. */
  const displaces = (chosen: ExportedValue, other: ExportedValue): boolean => {
    const { name, forwarded, position } = other;
    if (chosen.forwarded || position.file === chosen.position.file) return false;
    if (files.some(({ path }) => imports(path, name))) return false;
    if (forwarded) {
      return !isWithin(home, resolve(dirname(position.file), forwarded)) && isStub(chosen);
    }
    const wasWired = folder.lastHandlers().get(name) === withoutExtension(position.file);
    return !isStub(other) && (wasWired || isStub(chosen));
  };

  const found = new Map<string, string>();
  for (const [name, all] of groupBy(offers, (offer) => offer.name)) {
    // A file that imports the name as well is wrapping the handler, and is the one to use.
    const wrappers = all.filter(
      ({ position, forwarded }) => !forwarded && imports(position.file, name),
    );
    const near = all.filter(({ position }) => dirname(position.file) === home);
    const rivals = [wrappers, near].find((some) => some.length > 0) ?? all;
    const declared = groupBy(
      rivals.filter(({ forwarded }) => !forwarded),
      ({ position }) => position.file,
    );
    const [first = rivals[0] ?? all[0], second = all.find((other) => displaces(first, other))] = [
      ...declared.values(),
    ].map(([offer]) => offer);
    const { file } = first.position;
    found.set(name, file);

    if (second) {
      const [one, other] = [file, second.position.file].map((path) => relativePath(home, path));
      diagnostics.add({
        code: "duplicate-handler",
        message: `${name} is exported by both ${one} and ${other}`,
        at: second.position,
        related: first.position,
        help: "keep one, or rename the other",
      });
    } else if (!isImportable(relativePath(home, file))) {
      const message = `${name} is in a file that Node cannot import by its name`;
      diagnostics.add({
        code: "bad-layout",
        message,
        at: first.position,
        help: "rename it, without # ? % or \\",
      });
    }
  }
  return found;
}
