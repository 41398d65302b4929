// What every command does around its own work: find the project, then write all or nothing.
import { type Diagnostic, Diagnostics, Refusal } from "../model/diagnostic.js";
import type { Output } from "../model/output.js";
import { Disk } from "../read/disk.js";
import { changesFor } from "../sync/changes.js";
import { applyChanges } from "../sync/write.js";
import { findRoot, type Project } from "./project.js";
import { Reporter } from "./reporter.js";
import { EXIT, type Terminal } from "./terminal.js";

export interface Invocation extends Project {
  readonly cwd: string;
  readonly reporter: Reporter;
}

export interface Result {
  readonly output: Output;
  readonly strict?: boolean;
  readonly quiet?: boolean;
  /** Printed after the changes. */
  readonly advice?: string;
}

const REMEDIES: Readonly<Record<string, string>> = {
  EACCES: "check its permissions, and those of its folder",
  EPERM: "check its permissions, and that no other program has it open",
  EEXIST: "a file is where a folder should be: move it, or choose another folder",
  ENOTDIR: "a file is where a folder should be: move it, or choose another folder",
  ENAMETOOLONG: "shorten the name of the operation or of its folder",
  ENOSPC: "free some disk space",
};

/** Returns the exit code. `work` gives nothing once it has reported an error. */
export async function runCommand(
  terminal: Terminal,
  work: (invocation: Invocation) => Promise<Result | undefined>,
): Promise<number> {
  const disk = new Disk();
  const diagnostics = new Diagnostics();
  const cwd = disk.realPath(terminal.cwd);
  const root = findRoot(cwd, disk);
  const reporter = new Reporter(terminal, root, disk);
  try {
    const result = await work({ root, cwd, disk, diagnostics, reporter }).finally(() =>
      reporter.endProgress(),
    );
    if (result && !diagnostics.failed && !(result.strict && diagnostics.all.length > 0)) {
      const changes = changesFor(result.output, disk);
      applyChanges(changes);
      reporter.diagnostics(diagnostics.all);
      if (!result.quiet) reporter.changes(changes);
      if (result.advice) terminal.stdout.write(result.advice);
      return EXIT.done;
    }
  } catch (error) {
    diagnostics.add(diagnosticOf(error));
  }
  reporter.diagnostics(diagnostics.all);
  reporter.refusal(diagnostics.all);
  return EXIT.error;
}

/** Throws again what is a fault of gfgen's. */
function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof Refusal) return error.diagnostic;
  const { syscall, code = "", path, message } = error as NodeJS.ErrnoException;
  if (!syscall) throw error;
  return {
    code: "file-system",
    message: message.split(",", 1)[0] ?? code,
    at: path,
    help: REMEDIES[code],
  };
}
