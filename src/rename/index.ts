// `gen rename` as a function: the project in, every file that changes out. It writes nothing.
import { basename, dirname, join } from "node:path";
import { findBreaks } from "../check/breaking/index.js";
import { operationId } from "../model/api.js";
import { Diagnostics, Refusal, SEVERITIES } from "../model/diagnostic.js";
import { isUnchanged, marked } from "../model/handler-tests.js";
import { isGenerated, originOf } from "../model/header.js";
import type { Output } from "../model/output.js";
import { isWithin } from "../model/paths.js";
import { rpcId } from "../model/proto-names.js";
import { withMarksRenewed } from "../model/stub-marks.js";
import { allOperations, allRpcs, type Whole } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { PlannedDisk } from "../read/planned-disk.js";
import { foldName } from "../runtime/names.js";
import { Code, projectFiles } from "./code.js";
import { pinRoute, renameInTags, renameMessages } from "./definition.js";
import { applyEdits, type Edit } from "./edits.js";
import { followGenerated } from "./generated.js";
import { leftoversOf, type Renamed, sdksOutside } from "./leftovers.js";
import { renameRpc } from "./proto.js";
import { findTarget, type Renaming, type Target } from "./target.js";

/** What the other commands do, on any state of the disk. */
export interface Pipeline {
  readonly root: string;
  read(disk: Disk, diagnostics: Diagnostics): Promise<Whole>;
  generate(disk: Disk, diagnostics: Diagnostics): Promise<Output>;
}

export async function planRename(
  renaming: Renaming,
  pipeline: Pipeline,
  actual: Disk,
  diagnostics: Diagnostics,
): Promise<Pick<Renamed, "output" | "moves">> {
  const found = new Diagnostics();
  const whole = await pipeline.read(actual, found);
  const target = found.failed ? undefined : findTarget(whole, renaming);
  // The language service follows a name through generated files, so those must be up to date.
  const current = target && (await pipeline.generate(actual, found));
  if (!target || !current || found.failed) {
    for (const one of found.all) if (SEVERITIES[one.code] === "error") diagnostics.add(one);
    return { output: new Map(), moves: new Map() };
  }

  const disk = new PlannedDisk(actual, current);
  const renamed = await renamedFiles(target, whole, pipeline, disk);
  const after = new PlannedDisk(disk, renamed.output);
  checkOnlyRenamed(target, whole, await orRefuse((own) => pipeline.read(after, own)));
  const generated = await orRefuse((own) => pipeline.generate(after, own));
  if ("rpc" in target.subject) {
    diagnostics.add({
      code: "wire-name",
      message: `an rpc's name is on the wire, so a client that calls ${target.before.id} will now fail`,
      help: "generate and deploy its clients again, or keep the old rpc beside the new one until then",
    });
  }
  const leftovers = [
    ...sdksOutside(pipeline.root, target, whole),
    ...leftoversOf(target, renamed, new PlannedDisk(after, generated)),
  ];
  for (const one of leftovers) diagnostics.add(one);
  return { output: new Map([...current, ...renamed.output, ...generated]), moves: renamed.moves };
}

/** The user's files: definitions, protos, handlers, tests and callers. */
async function renamedFiles(
  target: Target,
  whole: Whole,
  pipeline: Pipeline,
  disk: Disk,
): Promise<Renamed> {
  const { subject, before, after, folder, nestedFolders } = target;
  const textOf = (path: string): string => disk.read(path)?.text ?? "";
  const files = projectFiles(pipeline.root, disk).filter((path) =>
    foldName(textOf(path)).includes(foldName(before.name)),
  );
  checkSdksKnown(files, target, whole, disk);
  const code = new Code(files, disk);

  const types = "rpc" in subject ? [] : renameMessages(subject, after.name, code);
  const inSources =
    "rpc" in subject
      ? renameRpc(subject, after.name, disk)
      : [...pinRoute(subject, code), ...renameInTags(subject, after.name, types, disk)];
  const handler = code
    .exportsNamed(before.handler, folder)
    .filter(({ file }) => !nestedFolders.some((nested) => isWithin(nested, file)))
    .flatMap((position) => code.rename(position, after.handler, false));
  // Anywhere but in a test, an id may have to match what is stored.
  const ids = code
    .strings()
    .filter(
      ({ text, callee }) => text === before.id && /^(?:operationIn|rpcIn|describe)$/.test(callee),
    )
    .map((one) => ({ ...one, text: after.id }));
  const usersOf = (edits: readonly Edit[]): Map<string, string> =>
    applyEdits(
      edits.filter(({ file }) => !isGenerated(textOf(file))),
      disk,
    );

  const first = [...types, ...inSources, ...handler, ...ids];
  const trial = await orRefuse((own) =>
    pipeline.generate(new PlannedDisk(disk, usersOf(first)), own),
  );
  const followed = [...trial].flatMap(([path, text]) =>
    text && originOf(text) && text !== textOf(path) ? followGenerated(path, text, code) : [],
  );
  const variables = [...types, ...handler, ...followed.flatMap((one) => one.types)];
  code.checkFree(variables);

  const moves = disk
    .walk(folder, (one) => nestedFolders.includes(one))
    .flatMap((one) => disk.filesIn(one, (name) => before.files.includes(name)))
    .map(
      (from) =>
        [
          from,
          join(dirname(from), after.files[before.files.indexOf(basename(from))] ?? ""),
        ] as const,
    )
    // A link's name is not that of the file that it leads to.
    .filter(([from, to]) => from !== to && !disk.isBehindLink(dirname(from), from));
  const edits = [
    ...first,
    ...variables,
    ...followed.flatMap((one) => one.members),
    ...moves.flatMap(([from, to]) => code.followMove(from, to)),
  ];
  const output = new Map<string, string | null>(usersOf(edits));
  for (const [path, text] of output) {
    if (text === null) continue;
    const original = textOf(path);
    output.set(path, isUnchanged(original) ? marked(text) : withMarksRenewed(original, text));
  }
  for (const [from, to] of moves) {
    if (disk.findIgnoringCase(to) || disk.read(from)?.encoding === "unknown") {
      throw new Refusal({
        code: "file-conflict",
        message: `${basename(from)} cannot be moved here`,
        at: to,
        help: "move away the file that is here",
      });
    }
    output.set(to, output.get(from) ?? textOf(from)).set(from, null);
  }
  return { files, code, output, moves: new Map(moves) };
}

function checkSdksKnown(
  files: readonly string[],
  { subject }: Target,
  { http }: Whole,
  disk: Disk,
): void {
  for (const path of files) {
    const text = disk.read(path)?.text ?? "";
    const isSdk =
      originOf(text)?.role === "sdk" &&
      // A copy of one of its files has no client beside it.
      disk.list(join(dirname(path), "core")) !== undefined &&
      !("rpc" in subject) &&
      text.includes(`${subject.module.path}/${subject.version.name}`);
    if (isSdk && !http.some(({ options: { sdkPath } }) => sdkPath && isWithin(sdkPath, path))) {
      const help =
        "give the flags that it was generated with, as in -k sdk, or put them in the config";
      throw new Refusal({
        code: "bad-rename",
        message: "this SDK is not in the config, and would be left behind",
        at: path,
        help,
      });
    }
  }
}

/** Such as another version that passes the same types on, and would be renamed along with it. */
function checkOnlyRenamed({ before, after, subject }: Target, old: Whole, now: Whole): void {
  const idsIn = (whole: Whole): string[] => [
    ...allOperations(whole).map(operationId),
    ...allRpcs(whole).map(rpcId),
  ];
  const left = new Set(idsIn(now));
  const lost = idsIn(old).find((id) => !left.has(id === before.id ? after.id : id));
  const isOwn = (operation: string): boolean => "rpc" in subject && operation === before.id;
  const broken = findBreaks(old, now).find(({ operation }) => !isOwn(operation));
  if (lost === undefined && !broken) return;
  throw new Refusal({
    code: "bad-rename",
    message: broken
      ? `the rename would change ${broken.operation}: ${broken.message}`
      : `the rename would change ${lost}, which shares its types`,
    help: `first give ${before.id} a Req and a Res of its own`,
  });
}

/** A place in such an error is in a text that is never written, so it is not shown. */
async function orRefuse<Result>(
  step: (diagnostics: Diagnostics) => Promise<Result>,
): Promise<Result> {
  const diagnostics = new Diagnostics();
  const result = await step(diagnostics);
  const error = diagnostics.all.find(({ code }) => SEVERITIES[code] === "error");
  if (!error) return result;
  const at = typeof error.at === "object" ? error.at.file : error.at;
  throw new Refusal({
    code: "bad-rename",
    message: `after the rename, ${error.message}`,
    at,
    help: "mend that first, or choose another name",
  });
}
