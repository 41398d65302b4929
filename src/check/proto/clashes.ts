// Things that differ in a proto must not end up with one name in TypeScript, in JSON or on disk.
import type { Diagnostics, Position } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group.js";
import {
  placeOf,
  rpcHandlerName,
  rpcMethodName,
  rpcsOf,
  typeExportName,
} from "../../model/proto-names.js";
import { fieldsIn, flatMembers, messagesIn, type ProtoFile } from "../../model/proto.js";

interface Named {
  readonly name: string;
  readonly position: Position;
}

export function checkProtoClashes(files: readonly ProtoFile[], diagnostics: Diagnostics): void {
  /** Returns whether there was a clash. */
  const report = <Item extends Named>(
    items: readonly Item[],
    nameOf: (item: Item) => string,
    where: string,
  ): boolean => {
    const groups = groupBy(items, nameOf);
    for (const [name, [first, ...others]] of groups) {
      for (const other of others) {
        diagnostics.add({
          code: "name-clash",
          message: `${first.name} and ${other.name} would both be named ${name} ${where}`,
          at: other.position,
          related: first.position,
          help: "rename one of them",
        });
      }
    }
    return groups.size < items.length;
  };

  for (const message of messagesIn(files)) {
    if (report(flatMembers(message), ({ key }) => key, "in TypeScript")) continue;
    // JSON takes a field by either of its names.
    const spellings = fieldsIn(message).flatMap((field) =>
      [...new Set([field.name, field.jsonName])].map((spelling) => ({ ...field, spelling })),
    );
    report(spellings, ({ spelling }) => spelling, "in JSON");
  }
  for (const { types, services } of files) {
    report([...types, ...services], typeExportName, "in TypeScript");
  }

  const served = files.filter(({ own, services }) => own && services.length > 0);
  const methodsClash = served
    .flatMap(({ services }) => services)
    .filter(({ rpcs }) => report(rpcs, rpcMethodName, "in TypeScript"));
  if (methodsClash.length > 0) return;

  for (const rpcs of groupBy(rpcsOf(served), ({ module }) => module).values()) {
    const handlers = rpcs.map((placed) => ({
      name: `${placed.service.fullName}.${placed.rpc.name}`,
      position: placed.rpc.position,
      handler: rpcHandlerName(placed),
    }));
    report(handlers, ({ handler }) => handler, "as handlers");
  }
  const modules = [...groupBy(served, (file) => placeOf(file).module)].flatMap(([name, [file]]) =>
    file.services.slice(0, 1).map(({ position }) => ({ name, position })),
  );
  report(modules, ({ name }) => name.toLowerCase(), "where case is ignored");
}
