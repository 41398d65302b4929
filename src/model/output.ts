// What emitters give: files that are right but not yet formatted.
import type { Origin } from "./header.js";

export type Draft = GeneratedDraft | UserDraft | Addition;

interface Code {
  readonly path: string;
  readonly code: string;
  /** The user's template that it came from, if it is not a built-in one. */
  readonly template: string | undefined;
}

/** A file that gfgen owns, without its header. */
export interface GeneratedDraft extends Code {
  readonly kind: "generated";
  readonly origin: Origin;
}

/** A new file that is the user's from then on. */
export interface UserDraft extends Code {
  readonly kind: "user";
}

/** Stubs for the end of a user's file, with the imports that it lacks. */
export interface Addition extends Code {
  readonly kind: "addition";
  readonly existing: string;
  readonly imports: string;
  readonly importsAt: number;
}

/** The outcome of generating: each file's text by path, and null for a file that should go. */
export type Output = ReadonlyMap<string, string | null>;
