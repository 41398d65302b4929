// For GitHub Actions: the text report for the log, then an annotation for each thing in it.
import { randomUUID } from "node:crypto";
import { SEVERITIES } from "../../model/diagnostic.js";
import { relativePath } from "../../model/paths.js";
import type { Terminal } from "../terminal.js";
import { byPlace, spanOf } from "./diagnostic-text.js";
import type { Report } from "./form.js";
import { textForm } from "./text.js";

const SAID = {
  missing: "This file is missing",
  stale: "This file is out of date",
  leftover: "This file is no longer generated",
} as const;

export function githubForm(report: Report, terminal: Terminal): void {
  const { diagnostics, drift, root, disk } = report;
  const { stdout } = terminal;
  // The log quotes users' text, which must not pass for a command to the runner.
  const token = randomUUID();
  stdout.write(`::stop-commands::${token}\n`);
  textForm(report, { ...terminal, stderr: stdout });
  stdout.write(`::${token}::\n`);

  const workspace = disk.realPath(process.env["GITHUB_WORKSPACE"] || root);
  for (const { code, message, help, at } of diagnostics.toSorted(byPlace)) {
    const span = typeof at === "object" ? spanOf(at, disk) : undefined;
    const path = typeof at === "object" ? at.file : at;
    const isOneLine = span?.line === span?.endLine;
    const place = {
      file: path && relativePath(workspace, path),
      line: span?.line,
      endLine: span?.endLine,
      col: isOneLine ? span?.column : undefined,
      endColumn: isOneLine ? span?.endColumn : undefined,
    };
    stdout.write(
      annotation(
        SEVERITIES[code] === "note" ? "notice" : SEVERITIES[code],
        { ...place, title: code },
        help ? `${message}\nhelp: ${help}` : message,
      ),
    );
  }
  for (const file of (report.mode === "check" && drift?.files) || []) {
    const line = file.state === "stale" ? file.diff().line : undefined;
    const properties = { file: relativePath(workspace, file.path), line, title: file.state };
    stdout.write(annotation("error", properties, `${SAID[file.state]}. Run: ${drift?.fix}`));
  }
}

function annotation(
  severity: string,
  properties: Readonly<Record<string, string | number | undefined>>,
  message: string,
): string {
  const given = Object.entries(properties).filter(
    ([, value]) => value !== undefined && value !== "",
  );
  const list = given.map(
    ([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`,
  );
  return `::${severity} ${list.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}
