// The types that a source folder declares, before it is known which of them make operations.
import type { Located, Position } from "./diagnostic.js";
import type { Extensions, ForeignTag } from "./shape.js";

export interface Tag extends Located<string> {
  /** The long form: `default` for `@d`. */
  readonly name: string;
  /** Of the `@name` itself; `position` is that of the value. */
  readonly namePosition: Position;
}

/** A comment, as its text and the tags that gfgen knows. */
export interface Doc {
  readonly text: string;
  readonly tags: readonly Tag[];
  readonly foreignTags?: readonly ForeignTag[] | undefined;
}

/** A top-level type declaration. */
export interface DeclarationKey {
  readonly file: string;
  readonly name: string;
}

export interface Candidate {
  /** The name that it is exported by, or else declared with. */
  readonly name: string;
  readonly declaration: DeclarationKey;
  /** The definition file that offers it, and the name to import: undefined if not exported. */
  readonly file: string;
  readonly exportName: string | undefined;
  readonly position: Position;
  readonly generic: boolean;
  readonly doc: Doc | undefined;
}

export interface Folder {
  /** Below the source folder. The last is the version, and those before it the module. */
  readonly steps: readonly string[];
  readonly candidates: readonly Candidate[];
  /** Whether another type in this folder refers to it. */
  isUsed(candidate: Candidate): boolean;
}

export interface Pair {
  readonly module: string;
  readonly version: string;
  readonly name: string;
  readonly req: Candidate;
  readonly res: Candidate;
}

export function idOf({ file, name }: DeclarationKey): string {
  return `${file}#${name}`;
}

/** The last, so that a later tag overrides an earlier one. */
export function tagNamed(doc: Doc | undefined, name: string): Tag | undefined {
  return doc?.tags.findLast((tag) => tag.name === name);
}

export function listIn(tag: Tag): string[] {
  return tag.value.split(",").map((item) => item.trim());
}

export function extensionsIn(doc: Doc | undefined): Extensions | undefined {
  const tags = doc?.tags.filter(({ name }) => /^x-/i.test(name)) ?? [];
  if (tags.length === 0) return undefined;
  return Object.fromEntries(tags.map(({ name, value }) => [`x${name.slice(1)}`, value]));
}
