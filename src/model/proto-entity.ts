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
    readonly type: string;
    readonly isFitted: boolean;
    readonly column: string | undefined;
  }[];
  readonly reservedRanges: readonly (readonly [from: number, to: number])[];
  readonly reservedNames: readonly string[];
  /** Whether another tool wrote it. */
  readonly isTakenOver?: boolean;
}

export const NO_NUMBERING: Numbering = { fields: [], reservedRanges: [], reservedNames: [] };

/** Begins the comment which says whose a field is, where its name does not. */
export const COLUMN_NOTE = "Column ";

/** The comment above a field whose type is not its column's usual one. Later runs keep that type. */
export const FITTED_NOTE = "Its type fits the values that the column has.";

export interface NumberedField extends EntityField {
  readonly name: string;
  readonly number: number;
  /** What gfgen wrote for it last time. */
  readonly earlier: Numbering["fields"][number] | undefined;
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
  const unclaimed = new Set(before.fields);
  const earlier = new Map<EntityField, Numbering["fields"][number]>();
  const claim = (
    isOwn: (old: Numbering["fields"][number], field: EntityField) => boolean,
  ): void => {
    for (const field of fields.filter((one) => !earlier.has(one))) {
      const old = [...unclaimed].find((one) => isOwn(one, field));
      if (old && unclaimed.delete(old)) earlier.set(field, old);
    }
  };
  claim((old, { column }) => (old.column ?? columnMeantBy(old.name)) === column.name);
  // GoFrame leaves no notes, and spells some names in its own way.
  if (before.isTakenOver) {
    claim((old, { column, stem }) =>
      [column.name, stem].some((name) => foldName(name) === foldName(old.name)),
    );
  }

  // A field that was there has the first claim to a name.
  const taken = new Set<string>();
  const names = new Map<EntityField, string>();
  for (const field of new Set([...fields.filter((one) => earlier.has(one)), ...fields])) {
    const wish = nameOf(field, nameCase);
    let name = wish;
    for (let count = 2; taken.has(foldName(name)); count++) name = `${wish}_${count}`;
    taken.add(foldName(name));
    names.set(field, name);
  }

  let last = Math.max(0, ...before.fields.map(({ number }) => number));
  const isReserved = (number: number): boolean =>
    before.reservedRanges.some(([from, to]) => number >= from && number <= to);
  const next = (): number => {
    while (isReserved(++last));
    return last;
  };
  const dropped = [...unclaimed];
  const reserved = new Set([...before.reservedNames, ...dropped.map(({ name }) => name)]);
  for (const name of names.values()) reserved.delete(name);
  return {
    fields: fields.map((field) => {
      const name = names.get(field) ?? "";
      return {
        ...field,
        name,
        number: earlier.get(field)?.number ?? next(),
        earlier: before.isTakenOver ? undefined : earlier.get(field),
        needsNote: columnMeantBy(name) !== field.column.name,
      };
    }),
    reservedRanges: [
      ...before.reservedRanges,
      ...dropped.map(({ number }) => [number, number] as const),
    ].sort(([a], [b]) => a - b),
    reservedNames: [...reserved],
  };
}

function columnMeantBy(fieldName: string): string {
  return inCase(fieldName, "Snake");
}

function nameOf({ stem }: EntityField, nameCase: NameCase): string {
  const [usual, snake] = [protoName(stem, nameCase), protoName(stem, "Snake")];
  // `x_y` as `XY` would be `xy` in TypeScript, and `xY` in the entity.
  const isBlurred =
    nameCase.startsWith("Camel") && fieldKey(usual) !== fieldKey(snake) && !/[A-Z]/.test(stem);
  return isBlurred ? snake : usual;
}
