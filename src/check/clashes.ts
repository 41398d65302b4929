// Different things must not end up with one generated name.
import { type Module, operationId, operationsOf } from "../model/api.js";
import type { Diagnostics, Position } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { clientKey, handlerName, versionKey } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";
import type { ModuleSummary } from "../model/summary.js";

interface Named {
  readonly id: string;
  readonly position: Position;
}

export function checkFolderClashes(
  modules: readonly ModuleSummary[],
  { sdkNoV1 }: CtrlOptions,
  diagnostics: Diagnostics,
): void {
  const versions = modules.flatMap(({ path, versions: all }) =>
    all.map(({ name, position }) => ({
      id: `${path}/${name}`,
      position,
      module: path,
      version: name,
    })),
  );
  const heads = [...groupBy(versions, ({ module }) => module)].map(([id, [first]]) => ({
    ...first,
    id,
  }));
  const clash =
    report(heads, ({ id }) => `${id.toLowerCase()} where case is ignored`, diagnostics) ||
    report(versions, ({ module, version }) => versionKey(module, version), diagnostics);
  if (!clash && sdkNoV1) {
    report(versions, ({ module, version }) => clientKey(module, version, true), diagnostics);
  }
}

export function checkHandlerClashes(module: Module, diagnostics: Diagnostics): void {
  const handlers = operationsOf([module]).map((placed) => ({
    id: operationId(placed),
    position: placed.operation.req.position,
    name: handlerName(placed.operation.name, placed.version.name),
  }));
  report(handlers, ({ name }) => name, diagnostics);
}

/** Returns whether there was a clash. */
function report<Item extends Named>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  diagnostics: Diagnostics,
): boolean {
  const groups = groupBy(items, nameOf);
  for (const [name, [first, ...others]] of groups.size < items.length ? groups : []) {
    for (const other of others) {
      diagnostics.add({
        code: "name-clash",
        message: `${first.id} and ${other.id} would both be named ${name}`,
        at: other.position,
        related: first.position,
        help: "rename one of them",
      });
    }
  }
  return groups.size < items.length;
}
