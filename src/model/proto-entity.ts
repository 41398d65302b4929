// An entity as a message, with field numbers that never change.
import { foldName } from "../runtime/names.js";
import { byNumbers, inCase, type NameCase } from "./cases.js";
import type { Entity, EntityField } from "./entity.js";
import { asIdentifier } from "./names.js";
import { fieldKey } from "./proto-names.js";

/** What the file that is there says. */
export interface Numbering {
  /** `column` is from its comment, if it has one. */
  readonly fields: readonly {
    readonly name: string;
    readonly number: number;
    readonly column: string | undefined;
  }[];
  readonly reservedRanges: readonly (readonly [from: number, to: number])[];
  readonly reservedNames: readonly string[];
}

export const NO_NUMBERING: Numbering = { fields: [], reservedRanges: [], reservedNames: [] };

/** Begins the comment which says whose a field is, where its name does not. */
export const COLUMN_NOTE = "Column ";

export interface NumberedField extends EntityField {
  readonly name: string;
  readonly number: number;
  readonly needsNote: boolean;
}

export interface NumberedMessage extends Omit<Numbering, "fields"> {
  readonly fields: readonly NumberedField[];
}

/** A proto's names are ASCII. */
export function protoName(stem: string, nameCase: NameCase): string {
  const plain = /\p{Ll}/u.test(stem) ? stem : stem.toLowerCase();
  const ascii = byNumbers(plain, /(?![ -~])[\p{L}\p{N}]/gu).replace(/[^ -~]/g, " ");
  return asIdentifier(inCase(/[a-z\d]/i.test(ascii) ? ascii : stem, nameCase));
}

export function numbered(
  { fields }: Entity,
  nameCase: NameCase,
  before: Numbering,
): NumberedMessage {
  const taken = new Set<string>();
  const named = fields.map((field) => {
    const { stem, column } = field;
    const usual = protoName(stem, nameCase);
    // `x_y` as `XY` would be `xy` in TypeScript, and `xY` in the entity.
    const snake = protoName(stem, "Snake");
    const wish =
      nameCase.startsWith("Camel") && fieldKey(usual) !== fieldKey(snake) && !/[A-Z]/.test(stem)
        ? snake
        : usual;
    let name = wish;
    for (let count = 2; taken.has(foldName(name)); count++) name = `${wish}_${count}`;
    taken.add(foldName(name));
    return { ...field, name, needsNote: foldName(name) !== foldName(column.name) };
  });

  const unclaimed = new Set(before.fields);
  const claim = (isOwn: (old: Numbering["fields"][number]) => boolean): number | undefined => {
    const old = [...unclaimed].find(isOwn);
    return old && unclaimed.delete(old) ? old.number : undefined;
  };
  const numbers = named.map(({ column }) => claim((old) => old.column === column.name));
  for (const [at, { column }] of named.entries()) {
    numbers[at] ??= claim(
      (old) => old.column === undefined && foldName(old.name) === foldName(column.name),
    );
  }
  // A file that was taken over from GoFrame has no notes.
  for (const [at, { name }] of named.entries()) {
    numbers[at] ??= claim(
      (old) => old.column === undefined && foldName(old.name) === foldName(name),
    );
  }

  let last = Math.max(0, ...before.fields.map(({ number }) => number));
  const isReserved = (number: number): boolean =>
    before.reservedRanges.some(([from, to]) => number >= from && number <= to);
  const next = (): number => {
    while (isReserved(++last));
    return last;
  };
  const dropped = [...unclaimed];
  const names = [...before.reservedNames, ...dropped.map(({ name }) => name)];
  return {
    fields: named.map((field, at) => ({ ...field, number: numbers[at] ?? next() })),
    reservedRanges: [
      ...before.reservedRanges,
      ...dropped.map(({ number }) => [number, number] as const),
    ].sort(([a], [b]) => a - b),
    reservedNames: [...new Set(names)].filter(
      (name) => !named.some((field) => field.name === name),
    ),
  };
}
