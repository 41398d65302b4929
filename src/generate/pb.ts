// `gen pb` as a function: protos in, a map of path to text out. It writes nothing.
import { type Diagnostic, Diagnostics } from "../model/diagnostic.js";
import type { PbOptions } from "../model/options.js";
import { RecordingDisk } from "../read/recording-disk.js";
import { type Generated, NOTHING, noteIfUnsettled, type Run } from "./job.js";

interface Settled {
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly string[];
  readonly copies: readonly string[];
}

export async function generatePb(options: PbOptions, run: Run): Promise<Generated> {
  const shelf = run.cache.shelf(["pb", options]);
  const settled = shelf.recall<Settled>("", run.disk);
  for (const diagnostic of settled?.diagnostics ?? []) run.diagnostics.add(diagnostic);
  if (settled) return { ...NOTHING, kept: settled.files, copies: settled.copies };

  const disk = new RecordingDisk(run.disk);
  const diagnostics = new Diagnostics();
  try {
    // Loaded only now: under `gen all`, most runs have no changed proto.
    const { generateFromProtos } = await import("./pb-files.js");
    const {
      output,
      kept,
      copies = [],
    } = await generateFromProtos(options, shelf, {
      ...run,
      disk,
      diagnostics,
    });
    if (diagnostics.failed) return NOTHING;
    noteIfUnsettled(output, diagnostics.all, disk);
    shelf.keep(
      "",
      {
        diagnostics: diagnostics.all,
        files: [...kept, ...output.keys()],
        copies,
      } satisfies Settled,
      disk,
      output,
    );
    return { output, kept, copies };
  } finally {
    for (const diagnostic of diagnostics.all) run.diagnostics.add(diagnostic);
  }
}
