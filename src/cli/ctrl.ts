import { generateCtrl } from "../generate/ctrl.js";
import { type Entry, generate } from "./generate.js";
import { ctrlOptionsFrom, readSettings } from "./project.js";
import type { Invocation } from "./run-command.js";
import type { CtrlSettings } from "./settings.js";
import type { Terminal } from "./terminal.js";

export function ctrl(flags: CtrlSettings, terminal: Terminal): Promise<number> {
  return generate(terminal, (invocation) => ctrlEntries(flags, invocation));
}

export async function ctrlEntries(flags: CtrlSettings, invocation: Invocation): Promise<Entry[]> {
  return (await readSettings("ctrl", flags, invocation)).map((settings) => ({
    settings,

    namesSource: Boolean(settings.srcFolder),
    job: (run) => generateCtrl(ctrlOptionsFrom(invocation.root, settings), run),
  }));
}
