// Puts the schemas of all modules under one set of names.
import { takeName } from "../code/take-name.js";
import { componentName, type DescribedModule, ENTRY_DEPTH, schemaRef } from "./described.js";
import type { Printer } from "./printer.js";

/** Adds to `schemas`, and returns the modules as they refer to them. */
export function mergeSchemas(
  modules: readonly DescribedModule[],
  schemas: Map<string, string>,
  printer: Printer,
): DescribedModule[] {
  const contested = contestedNames(modules);
  return modules.map((module) => {
    let distinct = module;
    for (const [at, [name]] of contested.size > 0 ? module.schemas.entries() : []) {
      if (contested.has(name)) {
        distinct = renamed(distinct, name, module.fullNames[at] ?? name, printer);
      }
    }
    return addSchemas(distinct, schemas, printer);
  });
}

/** No type gets a name that two different ones have, or it would go to whichever was found first. */
function contestedNames(modules: readonly DescribedModule[]): Set<string> {
  const contested = new Set(modules.flatMap((module) => module.contested));
  const first = new Map<string, readonly [entry: string, fullName: string | undefined]>();
  for (const { schemas, fullNames } of modules) {
    for (const [at, [name, entry]] of schemas.entries()) {
      const rival = first.get(name);
      if (!rival) first.set(name, [entry, fullNames[at]]);
      else if (rival[1] !== fullNames[at] && rival[0] !== entry) contested.add(name);
    }
  }
  return contested;
}

/** Modules share a schema that they print alike. Where they differ, the later one's is renamed. */
function addSchemas(
  module: DescribedModule,
  schemas: Map<string, string>,
  printer: Printer,
): DescribedModule {
  const clash = module.schemas.find(([name, entry]) => (schemas.get(name) ?? entry) !== entry);
  if (!clash) {
    for (const [name, entry] of module.schemas) schemas.set(name, entry);
    return module;
  }
  const [old] = clash;
  const name = `${old}-${componentName(module.module.replaceAll("/", "."))}`;
  return addSchemas(renamed(module, old, name, printer), schemas, printer);
}

function renamed(
  module: DescribedModule,
  old: string,
  wish: string,
  printer: Printer,
): DescribedModule {
  if (wish === old) return module;
  const name = takeName([wish], new Set(module.schemas.map(([own]) => own)));
  const refit = (entry: string): string =>
    printer.refit(entry.replaceAll(`"${schemaRef(old)}"`, `"${schemaRef(name)}"`), ENTRY_DEPTH);
  return {
    ...module,
    operations: module.operations.map((one) => ({ ...one, entry: refit(one.entry) })),
    schemas: module.schemas.map(([own, entry]) =>
      own === old ? [name, refit(entry.replace(old, name))] : [own, refit(entry)],
    ),
  };
}
