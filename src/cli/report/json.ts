// For a program: one line of JSON on stdout for each run. docs/automation.md gives its shape.
import { type Position, SEVERITIES } from "../../model/diagnostic.js";
import { relativePath } from "../../model/paths.js";
import type { Terminal } from "../terminal.js";
import { byPlace, spanOf } from "./diagnostic-text.js";
import { actionOf, type Report } from "./form.js";

export function jsonForm(report: Report, { stdout }: Terminal): void {
  const { mode, failed, diagnostics, changes, drift, root, disk } = report;
  const placeOf = (at: Position | string | undefined): object | undefined => {
    if (typeof at === "object") return { file: relativePath(root, at.file), ...spanOf(at, disk) };
    return at === undefined ? undefined : { file: relativePath(root, at) || "." };
  };
  const json = {
    status: failed
      ? "error"
      : mode === "breaking"
        ? mode
        : drift && mode === "check"
          ? "drift"
          : "ok",
    files:
      drift?.files.map((file) => ({
        path: relativePath(root, file.path),
        state: file.state,
        diff: file.diff().text,
      })) ??
      changes.map((change) => ({ path: relativePath(root, change.path), state: actionOf(change) })),
    diagnostics: diagnostics
      .toSorted(byPlace)
      .map(({ code, message, help, at, related, operations }) => ({
        severity: SEVERITIES[code],
        code,
        message,
        help,
        ...placeOf(at),
        related: placeOf(related),
        operations,
      })),
    fix: drift?.fix,
  };
  stdout.write(`${JSON.stringify(json)}\n`);
}
