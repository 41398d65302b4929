// From a command's flags and its entries in the config, to the jobs that they ask for.
import { generateAll } from "../generate/all-runs.js";
import { type Job, NOTHING, type Run } from "../generate/job.js";
import { generatePb } from "../generate/pb.js";
import { diagnosticOf, type Work } from "../generate/plan.js";
import { Diagnostics, Refusal } from "../model/diagnostic.js";
import type { PbOptions } from "../model/options.js";
import type { Sources } from "../model/whole.js";
import { ctrlOptionsFrom, mannerOf, pbOptionsFrom, type Project, readSettings } from "./project.js";
import type { CtrlSettings, PbSettings, SharedSettings } from "./settings.js";

interface Place extends Project {
  readonly cwd: string;
}

type Invocation = Place & Run;

/** One entry of the config, with the flags over it. */
interface Entry {
  readonly settings: SharedSettings;
  /** False if its sources are looked for in the default place. */
  readonly namesSource: boolean;
  readonly job: Job;
}

export async function runEntries(
  command: "ctrl" | "pb" | "all",
  flags: SharedSettings,
  invocation: Invocation,
): ReturnType<Work["run"]> {
  // Protos come first, since a definition may use one of their messages.
  const entries = [
    ...(command === "ctrl" ? [] : await pbEntries(flags, invocation)),
    ...(command === "pb" ? [] : await ctrlEntries(flags, invocation)),
  ];
  const manner = mannerOf([flags, ...entries.map(({ settings }) => settings)]);
  if (invocation.diagnostics.failed) return { output: NOTHING.output, manner };

  const jobs = command === "all" ? whicheverHaveSources(entries) : entries.map(({ job }) => job);
  const onProgress = manner.quiet ? undefined : invocation.onProgress;
  // Caught here, so that it is told in the manner that the config asks for.
  const output = await generateAll(jobs, { ...invocation, onProgress }).catch((error: unknown) => {
    invocation.diagnostics.add(diagnosticOf(error));
    return NOTHING.output;
  });
  return { output, manner };
}

async function ctrlEntries(flags: CtrlSettings, invocation: Invocation): Promise<Entry[]> {
  return (await readSettings("ctrl", flags, invocation)).map((settings) => ({
    settings,
    namesSource: Boolean(settings.srcFolder),
    job: async (run) => {
      const options = ctrlOptionsFrom(invocation.root, settings);
      return (await import("../generate/ctrl.js")).generateCtrl(options, run);
    },
  }));
}

async function pbEntries(
  flags: PbSettings,
  place: Place,
): Promise<(Entry & { options: PbOptions })[]> {
  // `registerRule` serves both protocols, so its names need be listed only once.
  const ctrl = await readSettings("ctrl", {}, { ...place, diagnostics: new Diagnostics() });
  const sharedRules = ctrl.flatMap(({ rules = [] }) => rules);
  return (await readSettings("pb", flags, place)).map((settings) => {
    const rules = [...(settings.rules ?? []), ...sharedRules];
    const options = pbOptionsFor({ ...settings, rules }, place);
    return {
      settings,
      options,
      namesSource: Boolean(settings.path),
      job: (run) => generatePb(options, run),
    };
  });
}

/** The options of every entry, for a command that reads the whole API. */
export async function sourcesOf(place: Place, flags: CtrlSettings = {}): Promise<Sources> {
  const ctrl = await readSettings("ctrl", flags, place);
  return {
    ctrl: ctrl.map((settings) => ctrlOptionsFrom(place.root, settings)),
    pb: (await pbEntries({}, place)).map(({ options }) => options),
  };
}

function pbOptionsFor(settings: PbSettings, { root, cwd, disk }: Place): PbOptions {
  const options = pbOptionsFrom(root, settings);
  if (settings.path || disk.list(options.srcFolder)) return options;
  const holdsProtos = disk.filesIn(cwd, (name) => name.endsWith(".proto")).length > 0;
  return holdsProtos ? { ...options, srcFolder: cwd } : options;
}

function whicheverHaveSources(entries: readonly Entry[]): Job[] {
  let idle = 0;
  return entries.map(
    ({ namesSource, job }) =>
      (run) =>
        job(run).catch((error: unknown) => {
          if (!(error instanceof Refusal) || error.diagnostic.code !== "no-operations") throw error;
          const { at, message } = error.diagnostic;
          if (namesSource && typeof at === "string" && !run.disk.list(at)) {
            run.diagnostics.add({
              code: "near-miss",
              message,
              at,
              help: "mend its path in the config, or take it out",
            });
          }
          if (++idle < entries.length) return NOTHING;
          throw new Refusal({
            code: "no-operations",
            message: "there is no definition and no proto to generate from",
            help: "run `gen init`, or run `gen ctrl` and `gen pb` to see where each of them looks",
          });
        }),
  );
}
