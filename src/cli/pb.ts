import { generatePb } from "../generate/pb.js";
import { Diagnostics } from "../model/diagnostic.js";
import type { PbOptions } from "../model/options.js";
import { type Entry, generate } from "./generate.js";
import { pbOptionsFrom, readSettings } from "./project.js";
import type { Invocation } from "./run-command.js";
import type { PbSettings } from "./settings.js";
import type { Terminal } from "./terminal.js";

export function pb(flags: PbSettings, terminal: Terminal): Promise<number> {
  return generate(terminal, (invocation) => pbEntries(flags, invocation));
}

export async function pbEntries(flags: PbSettings, invocation: Invocation): Promise<Entry[]> {
  // `registerRule` serves both protocols, so its names need be listed only once.
  const ctrl = await readSettings("ctrl", {}, { ...invocation, diagnostics: new Diagnostics() });
  const sharedRules = ctrl.flatMap(({ rules = [] }) => rules);
  return (await readSettings("pb", flags, invocation)).map((settings) => {
    const rules = [...(settings.rules ?? []), ...sharedRules];
    const options = optionsFor({ ...settings, rules }, invocation);
    return {
      settings,
      namesSource: Boolean(settings.path),
      job: (run) => generatePb(options, run),
    };
  });
}

function optionsFor(settings: PbSettings, { root, cwd, disk }: Invocation): PbOptions {
  const options = pbOptionsFrom(root, settings);
  if (settings.path || disk.list(options.srcFolder)) return options;
  const holdsProtos = disk.filesIn(cwd, (name) => name.endsWith(".proto")).length > 0;
  return holdsProtos ? { ...options, srcFolder: cwd } : options;
}
