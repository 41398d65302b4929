// `gen breaking`
import { join, relative, resolve } from "node:path";
import { findBreaks, reportBreaks } from "../check/breaking/index.js";
import { diagnosticOf } from "../generate/plan.js";
import { readWhole } from "../generate/whole.js";
import { type Diagnostic, Diagnostics, Refusal, SEVERITIES } from "../model/diagnostic.js";
import { isWithin } from "../model/paths.js";
import { allOperations, allRpcs, type Whole } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { type Checkout, checkOut } from "../read/git.js";
import { PlannedDisk } from "../read/planned-disk.js";
import { RealDisk } from "../read/real-disk.js";
import { sourcesOf } from "./entries.js";
import { findRoot, mannerOf, readEntries } from "./project.js";
import { Reporter } from "./report/reporter.js";
import type { BreakingSettings } from "./settings.js";
import { EXIT, type Terminal } from "./terminal.js";

export async function breaking(flags: BreakingSettings, terminal: Terminal): Promise<number> {
  const disk = new RealDisk();
  const cwd = disk.realPath(terminal.cwd);
  const root = findRoot(cwd, disk);
  const [faults, found] = [new Diagnostics(), new Diagnostics()];
  const [configured = {}] = await readEntries("breaking", { root, disk, diagnostics: faults });
  const { against = "", allow = new Map() } = { ...configured, ...flags };
  const manner = mannerOf([flags, configured]);
  let checkout: Checkout | undefined;
  try {
    if (!against && !faults.failed) {
      throw new Refusal({
        code: "bad-baseline",
        message: "there is nothing to compare with",
        help: "name a git ref or a folder, as in --against main",
      });
    }
    const after = await read(root, cwd, disk, faults);
    if (!faults.failed) {
      const folder = disk.realPath(resolve(root, against));
      // A branch may have the name of one of the project's folders.
      const isFolder =
        disk.list(folder) &&
        (!isWithin(root, folder) ||
          /^\.|[\\/]$/.test(against) ||
          disk.read(join(folder, "package.json")));
      checkout = isFolder
        ? undefined
        : checkOut(
            against,
            root,
            after.grpc.flatMap(({ options }) => options.includes),
          );
      const earlier = checkout?.root ?? folder;
      const before = await read(
        earlier,
        join(earlier, relative(root, cwd)),
        disk,
        faults,
        `in ${against}: `,
      );
      if (!faults.failed) {
        checkNotEmpty(before, after, against, found);
        reportBreaks(findBreaks(before, after), allow, found);
      }
    }
  } catch (error) {
    faults.add(diagnosticOf(error));
  }

  try {
    const told = [...faults.all, ...found.all];
    const shown = checkout
      ? asInGit(told, checkout.root, join(root, `${against}:`), disk)
      : { diagnostics: told, before: disk };
    const isBroken = found.failed || (manner.strict === true && found.hasWarnings);
    await new Reporter(terminal, root).compared(
      { ...shown, failed: faults.failed, changes: [], manner },
      isBroken,
    );
    return faults.failed ? EXIT.error : isBroken ? EXIT.drift : EXIT.done;
  } finally {
    checkout?.remove();
  }
}

/** Warnings about the sources are `gen all`'s to give. */
async function read(
  root: string,
  cwd: string,
  disk: Disk,
  faults: Diagnostics,
  lead = "",
): Promise<Whole> {
  const diagnostics = new Diagnostics();
  const whole = await readWhole(
    await sourcesOf({ root, cwd, disk, diagnostics }),
    disk,
    diagnostics,
  );
  for (const one of diagnostics.all) {
    if (SEVERITIES[one.code] === "error") faults.add({ ...one, message: lead + one.message });
  }
  return whole;
}

/** A check that has nothing to check would pass for ever. */
function checkNotEmpty(before: Whole, after: Whole, against: string, found: Diagnostics): void {
  const isEmpty = (whole: Whole): boolean =>
    allOperations(whole).length + allRpcs(whole).length === 0 &&
    whole.grpc.every(({ protos }) => protos.files.length === 0);
  if (!isEmpty(before)) return;
  const help =
    "check that it names the project's root, and that its config says where the sources are";
  if (isEmpty(after)) {
    throw new Refusal({
      code: "no-operations",
      message: `there is no definition and no proto, here or in ${against}`,
      help,
    });
  }
  found.add({
    code: "empty-baseline",
    message: `${against} has no definition and no proto, so nothing can break`,
    help,
  });
}

/** Shows a place in the copy as git would name it: `main:api/user/v1/user.ts`. */
function asInGit(
  diagnostics: readonly Diagnostic[],
  copy: string,
  lead: string,
  disk: Disk,
): { diagnostics: Diagnostic[]; before: Disk } {
  const texts = new Map<string, string>();
  const pathOf = (path: string): string => {
    if (!isWithin(copy, path)) return path;
    const shown = lead + relative(copy, path);
    texts.set(shown, disk.read(path)?.text ?? "");
    return shown;
  };
  const moved = diagnostics.map(({ at, related, ...rest }) => ({
    ...rest,
    at: typeof at === "object" ? { ...at, file: pathOf(at.file) } : at && pathOf(at),
    related: related && { ...related, file: pathOf(related.file) },
  }));
  return { diagnostics: moved, before: new PlannedDisk(disk, texts) };
}
