import { NOTHING } from "../generate/run.js";
import { Refusal } from "../model/diagnostic.js";
import { ctrlEntries } from "./ctrl.js";
import { type Entry, generate } from "./generate.js";
import { pbEntries } from "./pb.js";
import type { SharedSettings } from "./settings.js";
import type { Terminal } from "./terminal.js";

/** Protos come first, since a definition may use one of their messages. */
export function all(flags: SharedSettings, terminal: Terminal): Promise<number> {
  return generate(terminal, async (invocation) =>
    whicheverHaveSources([
      ...(await pbEntries(flags, invocation)),
      ...(await ctrlEntries(flags, invocation)),
    ]),
  );
}

function whicheverHaveSources(entries: readonly Entry[]): Entry[] {
  let idle = 0;
  return entries.map(({ settings, namesSource, job }) => ({
    settings,
    namesSource,
    job: (run) =>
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
  }));
}
