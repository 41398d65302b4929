import type { Diagnostic } from "../../model/diagnostic.js";
import type { Disk } from "../../read/disk.js";
import type { Change } from "../../sync/changes.js";
import type { Terminal } from "../terminal.js";

/** What `--check` found, or what a dry run would do. */
export interface Drift {
  readonly files: readonly DriftedFile[];
  /** The command that mends it. */
  readonly fix: string;
}

export interface DriftedFile {
  readonly path: string;
  readonly state: "missing" | "stale" | "leftover";
  /** A unified diff from what is there to what should be, and the first line that it changes. */
  diff(): { readonly text: string; readonly line: number };
}

export interface Report {
  readonly mode: "write" | "hook" | "watch" | "check" | "preview" | "compatible" | "breaking";
  readonly failed: boolean;
  readonly quiet: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly changes: readonly Change[];
  readonly drift?: Drift | undefined;
  readonly root: string;
  /** As the run read it. */
  readonly disk: Disk;
}

export type Form = (report: Report, terminal: Terminal) => void;

export function actionOf({ before, after }: Change): "created" | "updated" | "removed" {
  if (!after) return "removed";
  return before ? "updated" : "created";
}
