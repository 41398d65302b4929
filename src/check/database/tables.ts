// Whether the options pick out tables, and the tables can be told apart.
import { type Diagnostics, Refusal } from "../../model/diagnostic.js";
import { type Entity, matches, unsharded } from "../../model/entity.js";
import { groupBy } from "../../model/group.js";
import { didYouMean } from "../../model/suggest.js";
import type { TableOptions } from "../../model/table-options.js";

const MOST_LISTED = 12;

/** Of several shards, the first stands for all. `place` describes the database. */
export function chooseTables(
  names: readonly string[],
  options: TableOptions,
  place: string,
): string[] {
  const { tables, tablesEx } = options;
  const refuse = (message: string, help: string): never => {
    throw new Refusal({ code: "no-tables", message, help });
  };
  const fits = (name: string, patterns: readonly string[]): boolean =>
    matches(name, patterns) || matches(unsharded(name, options), patterns);
  if (names.length === 0) {
    refuse(`${place} has no table`, "create the tables first, or check the link");
  }
  for (const pattern of tables.filter((one) => !names.some((name) => fits(name, [one])))) {
    const listed =
      names.slice(0, MOST_LISTED).join(", ") + (names.length > MOST_LISTED ? ", ..." : "");
    refuse(
      `no table matches ${pattern} in ${place}`,
      didYouMean(pattern, names) ?? `it has ${listed}`,
    );
  }
  const chosen = names.filter(
    (name) => (tables.length === 0 || fits(name, tables)) && !fits(name, tablesEx),
  );
  if (chosen.length === 0) refuse("tablesEx leaves no table", "take one out of it");
  return [...groupBy(chosen, (name) => unsharded(name, options)).values()].map(([first]) => first);
}

/** `namesOf` gives what must be an entity's alone. */
export function checkEntities(
  entities: readonly Entity[],
  namesOf: (entity: Entity) => readonly string[],
  { fieldMapping }: TableOptions,
  diagnostics: Diagnostics,
): void {
  const claims = entities.flatMap((entity) =>
    namesOf(entity).map((name, at) => ({ entity, claim: `${at} ${name.toLowerCase()}` })),
  );
  for (const [first, second] of groupBy(claims, ({ claim }) => claim).values()) {
    if (!second) continue;
    diagnostics.add({
      code: "name-clash",
      message: `the tables ${first.entity.table.name} and ${second.entity.table.name} would have one name in code`,
      help: "leave one out with tablesEx, and give it an entry of its own with a prefix",
    });
  }

  const used = new Set(entities.flatMap(({ fields }) => fields.map(({ mapping }) => mapping)));
  const keys = entities.flatMap(({ table }) =>
    table.columns.map(({ name }) => `${table.name}.${name}`),
  );
  for (const { key, at } of fieldMapping.filter((mapping) => !used.has(mapping))) {
    const help = didYouMean(key, keys);
    // It may be for a table that this run leaves out.
    const isForOne =
      !key.includes(".") || entities.some(({ table }) => key.startsWith(`${table.name}.`));
    if (!help && !isForOne) continue;
    diagnostics.add({
      code: "near-miss",
      message: `there is no column ${key}`,
      at,
      help: help ?? "write <table>.<column>",
    });
  }
}
