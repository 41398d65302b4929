// What a run prints. Progress is for a terminal alone, and the rest is in the form that was asked for.
import type { Manner, Plan } from "../../generate/plan.js";
import { type Diagnostic, messageOf } from "../../model/diagnostic.js";
import type { Disk } from "../../read/disk.js";
import type { Terminal } from "../terminal.js";
import type { Form, Report } from "./form.js";
import { printDiagnostics, textForm } from "./text.js";

/** A run that is over sooner than this, in milliseconds, shows no progress. */
const NOTICEABLE = 300;
const CLEAR_LINE = "\r\u001b[K";

export type Outcome = Pick<Plan, "failed" | "changes" | "diagnostics" | "manner" | "before">;

export class Reporter {
  readonly #terminal: Terminal;
  readonly #root: string;
  #step = "";
  #timer: NodeJS.Timeout | undefined;
  #showsProgress = false;

  constructor(terminal: Terminal, root: string) {
    this.#terminal = terminal;
    this.#root = root;
  }

  progress(step: string, { quiet }: Manner): void {
    if (quiet || !this.#terminal.stderr.isTTY) return;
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

  waiting(pid: string): void {
    if (this.#terminal.stderr.isTTY) {
      this.#terminal.stderr.write(`Waiting for another run of gen (process ${pid})...\n`);
    }
  }

  fault(error: unknown): void {
    this.#terminal.stderr.write(faultText(error));
  }

  async done(outcome: Outcome, { silentIfIdle = false } = {}): Promise<void> {
    await this.#print(outcome, { mode: silentIfIdle ? "hook" : "write" });
  }

  async watched(outcome: Outcome): Promise<void> {
    await this.#print(outcome, { mode: "watch" });
  }

  async checked(outcome: Outcome, args: readonly string[]): Promise<void> {
    const drift =
      outcome.changes.length > 0
        ? (await import("./drift.js")).driftOf(outcome.changes, args, this.#root)
        : undefined;
    await this.#print(outcome, { mode: "check", drift });
  }

  async previewed(outcome: Outcome): Promise<void> {
    const drift = (await import("./drift.js")).driftOf(outcome.changes, [], this.#root);
    await this.#print(outcome, { mode: "preview", drift });
  }

  async compared(outcome: Outcome, isBroken: boolean): Promise<void> {
    await this.#print(outcome, { mode: isBroken ? "breaking" : "compatible" });
  }

  diagnostics(diagnostics: readonly Diagnostic[], disk: Disk): void {
    printDiagnostics({ diagnostics, disk, root: this.#root }, this.#terminal.stderr);
  }

  async #print(outcome: Outcome, how: Pick<Report, "mode" | "drift">): Promise<void> {
    const { before: disk, manner, ...said } = outcome;
    const form = await formNamed(manner.reporter);
    form({ ...said, ...how, disk, root: this.#root, quiet: manner.quiet ?? false }, this.#terminal);
  }

  #showProgress(): void {
    this.#showsProgress = true;
    this.#terminal.stderr.write(`${CLEAR_LINE}${this.#step}...`);
  }
}

async function formNamed(name: string | undefined): Promise<Form> {
  if (name === "json") return (await import("./json.js")).jsonForm;
  return name === "github" ? (await import("./github.js")).githubForm : textForm;
}

export function faultText(error: unknown): string {
  const text =
    process.env["GFGEN_DEBUG"] && error instanceof Error ? error.stack : messageOf(error);
  return `error internal: ${text}\n  help: this is a fault in gfgen; GFGEN_DEBUG=1 shows where\n`;
}
