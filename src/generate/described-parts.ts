// What each part gave to the OpenAPI document. On disk the cache has only where in the document each
// entry is, since a second copy of them all would cost a run more than the rest of its work.
import type { DescribedModule } from "../emit/openapi/described.js";
import { withLineEnds } from "../model/line-ends.js";
import type { Disk } from "../read/disk.js";
import { RecordingDisk } from "../read/recording-disk.js";
import type { Shelf } from "../sync/shelf.js";

/** By the revision of a part. */
export type DescribedParts = Map<string, readonly DescribedModule[]>;

/** An entry that is not in the document as it stands is kept as text. */
type Span = string | readonly [start: number, length: number];
type Spanned = readonly (readonly [revision: string, modules: readonly DescribedModule<Span>[]])[];

const KEY = ":document";
/** How much of an entry is looked for, before the rest is compared. */
const HEAD = 60;

/** Empty unless the document is as it was written. */
export function recallDescribed(path: string, shelf: Shelf, disk: Disk): DescribedParts {
  const kept = shelf.recall<Kept | Spanned>(KEY, disk);
  if (kept instanceof Kept) return kept.parts;
  const text = kept && withLineEnds(disk.read(path)?.text ?? "", "\n");
  // It may have changed since the shelf asked after it.
  if (!text || !shelf.recall(KEY, disk)) return new Map();
  const textOf = (span: Span): string =>
    typeof span === "string" ? span : text.slice(span[0], span[0] + span[1]);
  return new Map(
    kept.map(([revision, modules]) => [
      revision,
      modules.map((one) => withEntries(one, textOf, textOf)),
    ]),
  );
}

export function keepDescribed(
  parts: DescribedParts,
  path: string,
  text: string,
  shelf: Shelf,
  disk: Disk,
): void {
  shelf.keep(KEY, new Kept(parts, text), new RecordingDisk(disk), new Map([[path, text]]));
}

class Kept {
  readonly parts: DescribedParts;
  readonly #text: string;

  constructor(parts: DescribedParts, text: string) {
    this.parts = parts;
    this.#text = text;
  }

  toJSON(): Spanned {
    const [operationSpan, schemaSpan] = [this.#finder(), this.#finder()];
    return [...this.parts].map(([revision, modules]) => [
      revision,
      modules.map((one) => withEntries(one, operationSpan, schemaSpan)),
    ]);
  }

  /** Entries of one kind are mostly in order, so each is looked for after the last. */
  #finder(): (entry: string) => Span {
    const text = this.#text;
    const found = new Map<string, Span>();
    let last = 0;
    return (entry) => {
      const head = entry.slice(0, HEAD);
      const isAt = (start: number): boolean =>
        start >= 0 && text.slice(start, start + entry.length) === entry;
      const earlier = found.get(head);
      if (typeof earlier === "object" && isAt(earlier[0])) return [earlier[0], entry.length];
      let start = text.indexOf(head, last);
      if (!isAt(start)) start = text.indexOf(entry);
      if (start < 0) return entry;
      last = start + entry.length;
      found.set(head, [start, entry.length]);
      return [start, entry.length];
    };
  }
}

function withEntries<From, To>(
  module: DescribedModule<From>,
  ofOperation: (entry: From) => To,
  ofSchema: (entry: From) => To,
): DescribedModule<To> {
  return {
    ...module,
    operations: module.operations.map((one) => ({ ...one, entry: ofOperation(one.entry) })),
    schemas: module.schemas.map(([name, entry]) => [name, ofSchema(entry)]),
  };
}
