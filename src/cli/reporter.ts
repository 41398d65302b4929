// What a run prints: its changes on stdout, and its progress and diagnostics on stderr.
import { type Diagnostic, SEVERITIES } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { relativePath } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import type { Change } from "../sync/changes.js";
import { byPlace, diagnosticText } from "./diagnostic-text.js";
import type { Terminal } from "./terminal.js";

/** A run that is over sooner than this, in milliseconds, shows no progress. */
const NOTICEABLE = 300;
const CLEAR_LINE = "\r\u001b[K";

export class Reporter {
  readonly #terminal: Terminal;
  readonly #root: string;
  readonly #disk: Disk;
  #step = "";
  #timer: NodeJS.Timeout | undefined;
  #showsProgress = false;

  constructor(terminal: Terminal, root: string, disk: Disk) {
    this.#terminal = terminal;
    this.#root = root;
    this.#disk = disk;
  }

  progress(step: string): void {
    if (!this.#terminal.stderr.isTTY) return;
    this.#step = step;
    // A step that never yields would hold the timer back, so the clock is looked at here too.
    const left = NOTICEABLE - performance.now();
    if (left <= 0) this.#showProgress();
    else this.#timer ??= setTimeout(() => this.#showProgress(), left);
  }

  endProgress(): void {
    clearTimeout(this.#timer);
    if (this.#showsProgress) this.#terminal.stderr.write(CLEAR_LINE);
    this.#showsProgress = false;
  }

  diagnostics(diagnostics: readonly Diagnostic[]): void {
    const { stderr } = this.#terminal;
    const colour = Boolean(stderr.isTTY) && !process.env["NO_COLOR"];
    for (const diagnostic of diagnostics.toSorted(byPlace)) {
      stderr.write(
        `${diagnosticText(diagnostic, { root: this.#root, disk: this.#disk, colour })}\n`,
      );
    }
  }

  refusal(diagnostics: readonly Diagnostic[]): void {
    const counts = groupBy(diagnostics, ({ code }) => SEVERITIES[code]);
    const found = (["error", "warning"] as const).flatMap((severity) => {
      const count = counts.get(severity)?.length;
      return count ? [`${count} ${severity}${count === 1 ? "" : "s"}`] : [];
    });
    const why = counts.has("error") ? "" : ", which --strict does not allow";
    this.#terminal.stderr.write(`Found ${found.join(" and ")}${why}. Nothing was written.\n`);
  }

  changes(changes: readonly Change[]): void {
    const lines = changes.map(
      (change) => `${actionOf(change)} ${relativePath(this.#root, change.path)}\n`,
    );
    this.#terminal.stdout.write(lines.join("") || "Everything is up to date.\n");
  }

  #showProgress(): void {
    this.#showsProgress = true;
    this.#terminal.stderr.write(`${CLEAR_LINE}${this.#step}...`);
  }
}

function actionOf({ before, after }: Change): string {
  if (!after) return "removed";
  return before ? "updated" : "created";
}
