// For a person: changes on stdout, and diagnostics on stderr.
import { counted } from "../../model/counted.js";
import { SEVERITIES } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group.js";
import { relativePath } from "../../model/paths.js";
import type { Stream, Terminal } from "../terminal.js";
import { byPlace, diagnosticText } from "./diagnostic-text.js";
import { actionOf, type Drift, type Report } from "./form.js";

const MOST_DIFFS = 20;
const MOST_DIFF_LINES = 200;

/** An editor's problem matcher knows each report of the watcher by these two lines. */
export const WATCH_MARKS = { begins: "Generating...", ends: "Watching for changes." } as const;

export function textForm(report: Report, { stdout, stderr }: Terminal): void {
  const { mode, failed, quiet, diagnostics, changes, drift, root } = report;
  // On the stream of the diagnostics, so that they stay between the two.
  const mark = (text: string): unknown => mode === "watch" && !quiet && stderr.write(`${text}\n`);
  mark(WATCH_MARKS.begins);
  printDiagnostics(report, stderr);

  if (failed) {
    stderr.write(refusalText(report));
  } else if (mode === "breaking" || mode === "compatible") {
    const count = diagnostics
      .filter(({ operations }) => operations)
      .filter(({ code }) => SEVERITIES[code] === "error").length;
    if (mode === "breaking") {
      stderr.write(
        `Found ${count > 0 ? counted(count, "breaking change") : "warnings, which --strict does not allow"}.\n`,
      );
    } else if (!quiet) stdout.write("No client would break.\n");
  } else if (drift && mode === "preview") {
    const diffs = drift.files.map((file) => file.diff().text).join("");
    stdout.write(
      `${diffs}${counted(drift.files.length, "file")} would change. Nothing was written.\n`,
    );
  } else if (drift) {
    stdout.write(driftText(drift, report));
  } else if (!quiet && (changes.length > 0 || mode !== "hook")) {
    const lines = changes.map(
      (change) => `${actionOf(change)} ${relativePath(root, change.path)}\n`,
    );
    stdout.write(lines.join("") || "Everything is up to date.\n");
  }
  mark(WATCH_MARKS.ends);
}

export function printDiagnostics(
  { diagnostics, root, disk }: Pick<Report, "diagnostics" | "root" | "disk">,
  stderr: Stream,
): void {
  const colour = Boolean(stderr.isTTY) && !process.env["NO_COLOR"];
  for (const diagnostic of diagnostics.toSorted(byPlace)) {
    stderr.write(`${diagnosticText(diagnostic, { root, disk, colour })}\n`);
  }
}

function refusalText({ diagnostics, changes }: Report): string {
  const counts = groupBy(diagnostics, ({ code }) => SEVERITIES[code]);
  const found = (["error", "warning"] as const).flatMap((severity) => {
    const count = counts.get(severity)?.length;
    return count ? [counted(count, severity)] : [];
  });
  const why = counts.has("error") ? "" : ", which --strict does not allow";
  const written =
    changes.length > 0 ? "Only some files were written: run this again." : "Nothing was written.";
  return `Found ${found.join(" and ")}${why}. ${written}\n`;
}

function driftText({ files, fix }: Drift, { root, quiet }: Report): string {
  // What has changed says more than what is wholly new or gone.
  const stalest = files.toSorted(
    (a, b) => Number(b.state === "stale") - Number(a.state === "stale"),
  );
  const diffs = (quiet ? [] : stalest.slice(0, MOST_DIFFS)).map((file) => {
    const lines = file.diff().text.split("\n");
    const cut = lines.length - 1 - MOST_DIFF_LINES;
    return cut > 0
      ? [...lines.slice(0, MOST_DIFF_LINES), `(and ${counted(cut, "more line")})\n`].join("\n")
      : lines.join("\n");
  });
  const unshown = quiet ? 0 : files.length - diffs.length;
  return [
    ...diffs,
    ...(unshown > 0 ? [`(no diff is shown of ${counted(unshown, "more file")})\n`] : []),
    files.map(({ state, path }) => `${state} ${relativePath(root, path)}\n`).join(""),
    `${counted(files.length, "file")} would change. To bring ${files.length === 1 ? "it" : "them"} up to date, run: ${fix}\n`,
  ].join("\n");
}
