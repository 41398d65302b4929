// A fact is something that a run asked of the disk. If every fact is as it was, so is the result.
import { hash } from "node:crypto";
import type { TextFile } from "./encoding.js";
import { mayHaveEffects } from "./global-effects.js";

export const FACT = {
  file: "f",
  listing: "l",
  /** Which files below a folder have certain endings: the folder and those, with NULs between. */
  found: "b",
  /** Which config files a folder has. */
  settings: "s",
  /** Which file has a name, if case is ignored. */
  namesake: "n",
  realPath: "r",
  /** Of an importing file, a specifier and any conditions, with NULs between. */
  module: "m",
  /** What the files of a `FileSet`, given as JSON, do to the types of others. */
  effects: "e",
  /** Never the same twice, for a result that a second run might not repeat. */
  unsettled: "u",
} as const;

/** The letter of its kind, then its path. */
export type Fact = string;

export function pathsOf(facts: Iterable<Fact>, ...kinds: string[]): string[] {
  return [...facts].filter((fact) => kinds.includes(fact.charAt(0))).map((fact) => fact.slice(1));
}

export function digestOf(text: string | Buffer): string {
  return hash("sha1", text, "base64url");
}

const digests = new WeakMap<TextFile, string>();

/**
 * Ends the fingerprint of a file that may have global effects. Fingerprints are kept between runs,
 * so the other files of a project need not be read to learn that they have none.
 */
export const EFFECTS_MARK = "!";

export function fingerprintOf(file: TextFile | undefined): string {
  if (!file) return "";
  let digest = digests.get(file);
  if (digest === undefined) {
    digest = digestOf(file.text) + (file.encoding === "unknown" ? "?" : "");
    if (mayHaveEffects(file.text)) digest += EFFECTS_MARK;
    digests.set(file, digest);
  }
  return digest;
}
