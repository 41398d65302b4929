import { structuredPatch } from "diff";
import { withLineEnds } from "../../model/line-ends.js";
import { withoutPasswords } from "../../model/passwords.js";
import { relativePath } from "../../model/paths.js";
import type { Change } from "../../sync/changes.js";
import { actionOf, type Drift, type DriftedFile } from "./form.js";

const STATES = { created: "missing", updated: "stale", removed: "leftover" } as const;

/** Past this many differing lines, finding the shortest diff takes too long to be worth it. */
const MOST_EDITS = 2000;

export function driftOf(changes: readonly Change[], args: readonly string[], root: string): Drift {
  return {
    files: changes.map((change) => ({
      path: change.path,
      state: STATES[actionOf(change)],
      diff: () => diffOf(change, relativePath(root, change.path)),
    })),
    fix: ["npx", "gen", ...withoutCheck(args).map(withoutPasswords).map(quoted)].join(" "),
  };
}

function diffOf({ before, after }: Change, name: string): ReturnType<DriftedFile["diff"]> {
  const [from = "", to = ""] = [before, after].map((file) => withLineEnds(file?.text ?? "", "\n"));
  const marked = (text: string, mark: string): string[] =>
    text
      ? text
          .replace(/\n$/, "")
          .split("\n")
          .map((line) => mark + line)
      : [];
  const [removed, added] = [marked(from, "-"), marked(to, "+")];
  const whole = {
    oldStart: from ? 1 : 0,
    oldLines: removed.length,
    newStart: to ? 1 : 0,
    newLines: added.length,
    lines: [...removed, ...added],
  };
  const patch =
    from && to
      ? structuredPatch(name, name, from, to, "", "", { context: 3, maxEditLength: MOST_EDITS })
      : undefined;
  const hunks = patch?.hunks ?? [whole];

  const [first = whole] = hunks;
  const lines = [
    `--- ${before ? `a/${name}` : "/dev/null"}`,
    `+++ ${after ? `b/${name}` : "/dev/null"}`,
    ...hunks.flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]),
  ];
  const line = first.oldStart + first.lines.findIndex((one) => !one.startsWith(" "));
  return { text: `${lines.join("\n")}\n`, line: Math.max(line, 1) };
}

function withoutCheck(args: readonly string[]): string[] {
  const takesValue = (at: number): boolean =>
    /^--(?:check|quiet|reporter)$/.test(args[at] ?? "") && !args[at + 1]?.startsWith("-");
  return args.filter(
    (arg, at) => !/^--(?:check|quiet|reporter)(?:=|$)/.test(arg) && !takesValue(at - 1),
  );
}

function quoted(arg: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`;
}
