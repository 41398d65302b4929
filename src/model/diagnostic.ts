import { type Break, BREAKS } from "./breaks.js";

/** A span of a file's text, by absolute path and UTF-16 offsets. */
export interface Position {
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

/** Always one character, so that offsets add up: the CR of a CRLF stays with its line. */
export const LINE_END = /\n|\r(?!\n)/;

export interface Located<Value> {
  readonly value: Value;
  readonly position: Position;
}

/** Every diagnostic's code, with its severity. docs/diagnostics.md explains each. */
export const SEVERITIES = {
  ...(Object.fromEntries(BREAKS.map((id) => [id, "error"])) as Record<Break, "error">),
  "bad-baseline": "error",
  "bad-config": "error",
  "bad-default": "error",
  "bad-encoding": "error",
  "bad-import": "error",
  "bad-layout": "error",
  "bad-mapping": "error",
  "bad-name": "error",
  "bad-number": "error",
  "bad-operation": "error",
  "bad-port": "error",
  "bad-rename": "error",
  "bad-route": "error",
  "bad-rule": "error",
  "bad-tag": "error",
  "bad-template": "error",
  database: "error",
  "duplicate-handler": "error",
  "duplicate-operation": "error",
  "duplicate-route": "error",
  "file-conflict": "error",
  "file-system": "error",
  "missing-req": "error",
  "missing-res": "error",
  "name-clash": "error",
  "no-operations": "error",
  "no-tables": "error",
  "not-exported": "error",
  syntax: "error",
  "too-large": "error",
  "unknown-rule": "error",
  "unreachable-handler": "error",
  "unresolved-type": "error",
  "unsupported-type": "error",
  "ambiguous-union": "warning",
  "copied-file": "warning",
  "empty-baseline": "warning",
  "ignored-field": "warning",
  "ignored-tag": "warning",
  "leftover-table": "warning",
  "near-miss": "warning",
  "needs-example": "warning",
  "not-renamed": "warning",
  "orphan-handler": "warning",
  "other-source": "warning",
  "rpc-naming": "warning",
  "shared-route": "warning",
  "stale-handler": "warning",
  "stale-import": "warning",
  "unknown-scheme": "warning",
  "unused-prefix": "warning",
  "wire-name": "warning",
  "column-type": "note",
  "foreign-tag": "note",
  "go-only": "note",
  "missing-package": "note",
  "unused-allow": "note",
} as const;

export interface Diagnostic {
  readonly code: keyof typeof SEVERITIES;
  readonly message: string;
  /** A span, or the path of a whole file or folder. */
  readonly at?: Position | string | undefined;
  /** The other party to a clash. */
  readonly related?: Position | undefined;
  /** What to do about it. */
  readonly help?: string | undefined;
  /** For a breaking change, those that it is to. */
  readonly operations?: readonly string[];
}

/** What is wrong and what to do, before it is given a code and a place. */
export interface Problem {
  readonly message: string;
  readonly help: string;
}

/** Collects a run's diagnostics. One that is found by several routes is kept once. */
export class Diagnostics {
  readonly #found = new Map<string, Diagnostic>();

  #failed = false;

  add(diagnostic: Diagnostic): void {
    this.#failed ||= SEVERITIES[diagnostic.code] === "error";
    this.#found.set(
      JSON.stringify([diagnostic.code, diagnostic.at, diagnostic.message]),
      diagnostic,
    );
  }

  get all(): Diagnostic[] {
    return [...this.#found.values()];
  }

  get failed(): boolean {
    return this.#failed;
  }

  get hasWarnings(): boolean {
    return this.all.some(({ code }) => SEVERITIES[code] === "warning");
  }
}

/** Ends a run that cannot go on to find anything else. */
export class Refusal extends Error {
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
