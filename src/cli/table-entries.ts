// From the flags and the config of `gen pbentity` or `gen dao`, to its output.
import { generateAll } from "../generate/all-runs.js";
import { type Generated, NOTHING, type Run } from "../generate/job.js";
import { diagnosticOf, type Work } from "../generate/plan.js";
import { readTables, type Tables } from "../generate/tables.js";
import { messageOf, Refusal } from "../model/diagnostic.js";
import type { Output } from "../model/output.js";
import { relativePath } from "../model/paths.js";
import type { TableOptions } from "../model/table-options.js";
import { expandVariables, readAppConfig, usualConfigIn } from "../runtime/app-config.js";
import { groupIn, nodeIn } from "../runtime/db/config.js";
import { BadNode, type DbNode, nodeFrom } from "../runtime/db/node.js";
import { configPath, mannerOf, type Project, readEntries } from "./project.js";
import type { DaoSettings, PbEntitySettings } from "./settings.js";
import { daoOptionsFrom, pbEntityOptionsFrom } from "./table-options.js";

export type TableCommand = "pbentity" | "dao";
type Settings = PbEntitySettings & DaoSettings;

interface Entry {
  readonly node: DbNode;
  readonly options: TableOptions;
  generate(tables: Tables, run: Run): Promise<Generated>;
}

export async function runTableEntries(
  command: TableCommand,
  flags: Settings,
  invocation: Project & Run,
): ReturnType<Work["run"]> {
  const { diagnostics } = invocation;
  const configured: Settings[] = await readEntries(command, invocation);
  const manner = mannerOf([flags, ...configured]);
  try {
    if (diagnostics.failed) return { output: NOTHING.output, manner };
    const entries = chosen(configured, flags).map((settings) =>
      entryFor(command, settings, invocation),
    );
    return { output: await generateEntries(entries, invocation), manner };
  } catch (error) {
    diagnostics.add(diagnosticOf(error));
    return { output: NOTHING.output, manner };
  }
}

/** A flag applies to every entry, except that a group which some of them have chooses those. */
function chosen(configured: readonly Settings[], flags: Settings): Settings[] {
  const groupOf = ({ group }: Settings): string => group || "default";
  const named = configured.filter((entry) => flags.group && groupOf(entry) === flags.group);
  const entries = named.length > 0 ? named : configured;
  if ((flags.link || flags.group) && new Set(entries.map(groupOf)).size > 1) {
    const message =
      "the config has entries for several groups, and these flags do not say which is meant";
    throw new Refusal({
      code: "bad-config",
      message,
      help: `choose one with --group: ${[...new Set(entries.map(groupOf))].join(", ")}`,
    });
  }
  return entries.map((entry) => ({
    ...entry,
    ...flags,
    typeMapping: [...(flags.typeMapping ?? []), ...(entry.typeMapping ?? [])],
    fieldMapping: [...(flags.fieldMapping ?? []), ...(entry.fieldMapping ?? [])],
  }));
}

function entryFor(command: TableCommand, settings: Settings, project: Project): Entry {
  if (command === "dao") {
    const options = daoOptionsFrom(project.root, settings);
    return {
      options,
      node: nodeFor(settings.link, options.group, project),
      generate: async (tables, run) =>
        (await import("../generate/dao.js")).generateDao(tables, options, run),
    };
  }
  const options = pbEntityOptionsFrom(project.root, settings);
  return {
    options,
    node: nodeFor(settings.link, options.group, project),
    generate: async (tables, run) =>
      (await import("../generate/pbentity.js")).generatePbEntity(tables, options, run),
  };
}

/** Every database is read first, so that no entry takes another's table for one that is gone. */
async function generateEntries(entries: readonly Entry[], run: Run): Promise<Output> {
  run.onProgress?.("Reading the database");
  const read: [Entry, Tables][] = [];
  for (const entry of entries) read.push([entry, await readTables(entry.node, entry.options)]);
  const ofAll = (key: "existing" | "included"): Set<string> =>
    new Set(read.flatMap(([, tables]) => [...tables[key]]));
  const shared = { existing: ofAll("existing"), included: ofAll("included") };
  return generateAll(
    read.map(
      ([entry, tables]) =>
        (own) =>
          entry.generate({ ...tables, ...shared }, own),
    ),
    run,
  );
}

/** The link, or else the group's master in the generator's config, or else in the app's. */
function nodeFor(link: string | undefined, group: string, { root, disk }: Project): DbNode {
  const unset = (name: string): Error =>
    new BadNode(`needs the environment variable ${name}, which is not set`);
  try {
    if (link) return nodeFrom({ link: expandVariables(link, unset) }, root);
    for (const file of [configPath(root, disk), usualConfigIn(root)]) {
      const nodes = file && disk.read(file) ? groupIn(readAppConfig(file), group) : [];
      const master = nodes.find((node) => node.get("role").text() !== "slave") ?? nodes[0];
      if (master) return nodeIn(master, root);
    }
  } catch (error) {
    const message = error instanceof BadNode ? `the link ${error.message}` : messageOf(error);
    throw new Refusal({
      code: "bad-config",
      message: message.replace(/^.+?\.ya?ml(?=[: ])/, (file) => relativePath(root, file)),
    });
  }
  throw new Refusal({
    code: "bad-config",
    message: `no link is given, and the config has no database.${group}`,
    help: "give one, as in -l sqlite:app.db, or put it in manifest/config/config.yaml",
  });
}
