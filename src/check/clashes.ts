// Different things must not end up with one generated name.
import { type Module, operationId, operationsOf, type PlacedOperation } from "../model/api.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { clientKey, handlerName, versionKey } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";

export function checkClashes(
  modules: readonly Module[],
  options: CtrlOptions,
  diagnostics: Diagnostics,
): void {
  const operations = operationsOf(modules);
  const versionId = ({ module, version }: PlacedOperation): string =>
    `${module.path}/${version.name}`;
  const versions = [...groupBy(operations, versionId).values()].map(([first]) => first);

  const report = (
    items: readonly PlacedOperation[],
    idOf: (item: PlacedOperation) => string,
    nameOf: (item: PlacedOperation) => string,
  ): boolean => {
    const clashes = [...groupBy(items, nameOf)].filter(([, group]) => group.length > 1);
    for (const [name, [first, ...others]] of clashes) {
      for (const other of others) {
        diagnostics.add({
          code: "name-clash",
          message: `${idOf(first)} and ${idOf(other)} would both be named ${name}`,
          at: other.operation.req.position,
          related: first.operation.req.position,
          help: "rename one of them",
        });
      }
    }
    return clashes.length > 0;
  };

  const moduleHeads = [...groupBy(operations, ({ module }) => module).values()].map(
    ([first]) => first,
  );
  const foldersClash =
    report(
      moduleHeads,
      ({ module }) => module.path,
      ({ module }) => `${module.path.toLowerCase()} where case is ignored`,
    ) ||
    report(versions, versionId, ({ module, version }) => versionKey(module.path, version.name)) ||
    report(versions, versionId, ({ module, version }) =>
      clientKey(module.path, version.name, options.sdkNoV1),
    );
  if (foldersClash) return;
  for (const module of modules) {
    report(operationsOf([module]), operationId, ({ operation, version }) =>
      handlerName(operation.name, version.name),
    );
  }
}
