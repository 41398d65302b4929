// What may still mean the old name once the rename is made. None of it is safe to change unasked.
import { ts } from "ts-morph";
import type { Diagnostic, Position } from "../model/diagnostic.js";
import { methodName } from "../model/names.js";
import { isWithin } from "../model/paths.js";
import type { Whole } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { Code, isScript, nodesIn, positionOf } from "./code.js";
import type { Target } from "./target.js";

export interface Renamed {
  /** The project's files that had the old name in them, and their code, before the rename. */
  readonly files: readonly string[];
  readonly code: Code;
  /** The new text of each of the user's files that changes, and null for one that moves. */
  readonly output: ReadonlyMap<string, string | null>;
  /** Each new path by the old. */
  readonly moves: ReadonlyMap<string, string>;
}

/** `disk` has the rename on it, and the places are in that. */
export function leftoversOf(target: Target, renamed: Renamed, disk: Disk): Diagnostic[] {
  const { files, moves, output } = renamed;
  const code = new Code(
    files.map((path) => moves.get(path) ?? path),
    disk,
  );
  const broken = newErrors(renamed, code);
  const isTold = ({ file, start }: Position): boolean =>
    broken.some(({ at }) => at.file === file && Math.abs(at.start - start) <= 1);
  const ids = code.strings().filter(({ text }) => text === target.before.id);
  const keys = code.sources
    .flatMap((source) => (output.has(positionOf(source).file) ? handlerKeysIn(source, target) : []))
    .filter((at) => !isTold(at));
  const calls = files.flatMap((path) => (isScript(path) ? [] : usesInText(path, target, disk)));
  return [
    ...broken.map(({ at, text }) => warning(at, `this no longer compiles: ${text}`)),
    ...ids.map((at) => warning(at, `the id is now ${target.after.id}`)),
    ...keys.map((at) =>
      warning(at, `this may mean the handler, which is now ${target.after.handler}`),
    ),
    ...calls.map((at) => warning(at, "this may be a use of it, in a file that is not TypeScript")),
  ];
}

export function sdksOutside(root: string, { subject }: Target, { http }: Whole): Diagnostic[] {
  return http.flatMap(({ options: { sdkPath } }) =>
    "rpc" in subject || !sdkPath || isWithin(root, sdkPath)
      ? []
      : warning(sdkPath, "this SDK is outside the project, so its callers are not renamed"),
  );
}

function warning(at: Position | string, message: string): Diagnostic {
  return { code: "not-renamed", message, at, help: "look at it yourself" };
}

/** Only in a file that had fewer, since a message may be an old one with the new name in it. */
function newErrors({ files, moves, code }: Renamed, after: Code): ReturnType<Code["errorsIn"]> {
  return files.flatMap((path) => {
    const now = after.errorsIn(moves.get(path) ?? path);
    const old = now.length > 0 ? code.errorsIn(path) : [];
    return now.length > old.length
      ? now.filter(({ text }) => !old.some((one) => one.text === text))
      : [];
  });
}

/** As in the factory of a mocked module, which the compiler does not check. */
function handlerKeysIn(source: ts.SourceFile, { before, after }: Target): Position[] {
  const isKey = (node: ts.Node): boolean =>
    ts.isPropertyAssignment(node.parent) && node.parent.name === node;
  return nodesIn(source)
    .filter(
      (node) =>
        (ts.isStringLiteralLike(node) || (ts.isIdentifier(node) && isKey(node))) &&
        node.text === before.handler,
    )
    .filter((node) => !node.parent.getText().endsWith(`: ${after.handler}`))
    .map(positionOf);
}

function usesInText(file: string, { before: { name } }: Target, disk: Disk): Position[] {
  const [type, method] = [name, methodName(name)].map((one) => one.replaceAll("$", "\\$"));
  const forms = [
    `(?<=\\.)${method}(?=\\()`,
    `\\b${method}(?=\\s*(?:[,:][^{}]*)?\\}\\s*=)`,
    `\\b${type}Re[qs]\\b`,
  ];
  return [...(disk.read(file)?.text ?? "").matchAll(new RegExp(forms.join("|"), "g"))].map(
    ({ 0: found, index }) => ({ file, start: index, end: index + found.length }),
  );
}
