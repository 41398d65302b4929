// `gen ctrl` works a module at a time, each with its own record of what it read, so that a module
// whose facts are unchanged can be passed over. Those that need the checker share it, and are one part.

import { type Diagnostic, Diagnostics, Refusal } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type { CtrlOptions } from "../model/options.js";
import { relativePath } from "../model/paths.js";
import type { ModuleSummary } from "../model/summary.js";
import type { TagUses } from "../model/tag-uses.js";
import { parentOf } from "../read/handlers/files.js";
import { RecordingDisk } from "../read/recording-disk.js";
import { sourceFolders } from "../read/typescript/candidates.js";
import type { ReadContext } from "../read/typescript/context.js";
import { tooDeep } from "../read/typescript/unsupported.js";
import type { Run } from "./job.js";
import { readApi, type Reading } from "./read-api.js";
import { readContextFor } from "./run.js";

/** A part as the cache has it. */
export interface SettledPart {
  /** By each of its names, what was taken to be so of the rest of the project. */
  readonly premises: readonly (readonly [name: string, premise: string])[];
  readonly modules: readonly ModuleSummary[];
  readonly tags: TagUses | undefined;
  /** Those from reading, and those that come only in a run where reading found no error. */
  readonly early: readonly Diagnostic[];
  readonly late: readonly Diagnostic[];
  readonly files: readonly string[];
  /** The user's files that have its operations, which need not be read to see whose they are. */
  readonly definitions: readonly string[];
  /** Tells its share of the OpenAPI document from those of its earlier states. */
  readonly revision: string;
}

export interface FreshPart extends Reading {
  readonly key: string;
  readonly names: readonly string[];
  readonly context: ReadContext & { readonly disk: RecordingDisk };
}

export interface Parts {
  readonly settled: readonly SettledPart[];
  readonly fresh: readonly FreshPart[];
  /** The modules that have operations. */
  readonly current: ReadonlySet<string>;
  /** Those, and the modules that have only controllers. */
  readonly known: ReadonlySet<string>;
  readonly premiseOf: (name: string) => string;
}

/** No module's path has a `:`. */
const COMPUTED = ":computed";
const NEEDS_CHECKER = new Error("This part needs the checker");

/** `former` are the modules that have controllers, with or without definitions. */
export async function readParts(
  options: CtrlOptions,
  former: readonly string[],
  recall: (key: string) => SettledPart | undefined,
  run: Run,
): Promise<Parts> {
  const folders = groupBy(sourceFolders(options, run.disk), (folder) => moduleOf(folder, options));
  const names = [...new Set([...folders.keys(), ...former])];
  const read = (
    key: string,
    some: readonly string[],
    onChecker: () => void,
  ): Promise<FreshPart> => {
    const disk = new RecordingDisk(run.disk);
    const context = { ...readContextFor(options, disk, new Diagnostics()), disk };
    const own = some.flatMap((name) => folders.get(name) ?? []);
    return readApi(own, options, context, { onChecker }).then(
      (reading) => ({ ...reading, key, names: some, context }),
      (error: unknown) =>
        Promise.reject(isOverflow(error) ? new Refusal(tooDeep(own.at(-1))) : error),
    );
  };

  const settled = new Map<string, SettledPart>();
  for (const key of [COMPUTED, ...names]) {
    const part = recall(key);
    if (part) settled.set(key, part);
  }
  const fresh: FreshPart[] = [];
  const computed: string[] = [];
  for (;;) {
    const done = new Set([
      ...computed,
      ...fresh.flatMap((part) => part.names),
      ...[...settled.values()].flatMap(namesOf),
    ]);
    for (const name of names.filter((one) => !done.has(one))) {
      try {
        fresh.push(await read(name, [name], refuseChecker));
      } catch (error) {
        if (error !== NEEDS_CHECKER) throw error;
        computed.push(name);
      }
    }
    const modules = [
      ...fresh.flatMap(({ api }) => api.modules),
      ...[...settled.values()].flatMap((part) => part.modules),
    ];
    const current = new Set([...computed, ...modules.map(({ path }) => path)]);
    const known = new Set([...current, ...former]);
    const premiseOf = premises(folders, current, known);
    const isMisled = ([key, part]: [string, SettledPart]): boolean =>
      (key === COMPUTED && computed.length > 0) ||
      part.premises.some(([name, premise]) => premise !== premiseOf(name));
    const misled = [...settled].filter(isMisled);
    for (const [key] of misled) settled.delete(key);
    if (misled.length > 0) continue;

    if (computed.length > 0) {
      const inOrder = names.filter((name) => computed.includes(name));
      fresh.push(await read(COMPUTED, inOrder, () => run.onProgress?.("Computing types")));
    }
    return { settled: [...settled.values()], fresh, current, known, premiseOf };
  }
}

export function namesOf({ premises: all }: SettledPart): string[] {
  return all.map(([name]) => name);
}

/** A folder too shallow to be a version goes with the module that it is the home of. */
function moduleOf(folder: string, { srcFolder }: CtrlOptions): string {
  return relativePath(srcFolder, folder).replace(/\/[^/]*$/, "");
}

/** A module's handlers may be in any folder below its own, except in one that is another module's. */
function premises(
  folders: ReadonlyMap<string, readonly string[]>,
  current: ReadonlySet<string>,
  known: ReadonlySet<string>,
): (name: string) => string {
  const ancestors = [...current]
    .sort()
    .flatMap((name) =>
      [...name.matchAll(/\//g)].map(({ index }) => [name.slice(0, index), name] as const),
    );
  const nested = groupBy(ancestors, ([ancestor]) => ancestor);
  return (name) =>
    JSON.stringify([
      folders.get(name),
      current.has(name)
        ? nested.get(name)
        : { isKnown: known.has(name), parent: parentOf(name, current) },
    ]);
}

function refuseChecker(): never {
  throw NEEDS_CHECKER;
}

function isOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}
