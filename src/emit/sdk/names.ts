// What an SDK's module calls types that have one name. A name that the file has exported stays with
// its type. Any other is chosen by what a type is, and never by the order in which it was found.
import { groupBy } from "../../model/group.js";
import { pascalCase } from "../../model/names.js";
import type { SourceFile } from "../code/source-file.js";
import type { Claim } from "./claims.js";
import { type EarlierExport, exportsIn, likeness, namesWithOriginIn } from "./earlier-exports.js";

export interface Naming {
  readonly name: string;
  /** Defined if another type has the same name in the definitions, or had when this was named. */
  readonly origin?: string;
}

export interface Surroundings {
  readonly file: SourceFile;
  readonly firstVersion: string;
  readonly earlierText: string;
  readonly codeOf: (claim: Claim) => string;
}

/** How alike a type must be to one whose file is gone, to be taken for it. */
const MOVED = 0.5;

/** `claims` are in order of rank, and then of version. */
export function nameClaims(claims: readonly Claim[], around: Surroundings): Map<Claim, Naming> {
  const { file, firstVersion, earlierText } = around;
  const families = groupBy(claims, ({ name }) => name);
  // A type keeps the name that it got beside a namesake, even when the namesake has gone.
  const onceContested = namesWithOriginIn(earlierText);
  const contested = [...families.values()].filter(
    (family) => family.length > 1 || onceContested.has(family[0].name),
  );
  const earlier = contested.length > 0 ? exportsIn(earlierText) : [];
  const kept = new Map<Claim, string>();
  const withHistory = new Set<string>();
  for (const family of contested) {
    const [{ name }] = family;
    const given = earlier.filter(
      (one) => (one.name === name || !families.has(one.name)) && isNameFor(family, one),
    );
    for (const [claim, own] of match(family, given, around)) kept.set(claim, file.declare(own));
    if (given.length > 0) withHistory.add(name);
    file.reserve(given.map((one) => one.name));
  }

  const wishesOf = (claim: Claim, family: readonly Claim[]): string[] => {
    const { name, rank, version } = claim;
    if (family.some((one) => one !== claim && one.rank === rank && one.version === version)) {
      file.reserve([name, name + version]);
      return [longNameOf(claim)];
    }
    const takesNumber = rank !== "message" && version === firstVersion && !withHistory.has(name);
    return takesNumber ? [name] : [name, name + version];
  };
  return new Map(
    claims.map((claim): [Claim, Naming] => {
      const family = families.get(claim.name) ?? [];
      const name = kept.get(claim) ?? file.declare(...wishesOf(claim, family));
      const needsOrigin = family.length > 1 || (withHistory.has(claim.name) && name !== claim.name);
      return [claim, needsOrigin ? { name, origin: originOf(claim) } : { name }];
    }),
  );
}

function longNameOf(claim: Claim): string {
  return claim.fullName().map(pascalCase).join("");
}

function originOf(claim: Claim): string {
  return claim
    .fullName()
    .join(".")
    .replace(/[\p{Cc}\s]/gu, "_");
}

function isNameFor(family: readonly Claim[], { name, origin }: EarlierExport): boolean {
  const stem = name.replace(/_\d+$/, "");
  return family.some(
    (claim) =>
      [claim.name, claim.name + claim.version, longNameOf(claim)].some(
        (one) => one === stem || one === name,
      ) || origin?.endsWith(`.${claim.name}`),
  );
}

/**
 * Pairs each earlier name with its type: by its origin, or else by its fields. Types that are alike
 * pair in order, which is how the first release named them.
 */
function match(
  family: readonly Claim[],
  given: readonly EarlierExport[],
  { codeOf }: Surroundings,
): Map<Claim, string> {
  const pairs = family.flatMap((claim, at) =>
    given.map((one, index) => {
      const score = one.origin === originOf(claim) ? 2 : likeness(one.code, codeOf(claim));
      const isUsual =
        one.name === claim.name + claim.version || (at === index && given.length === family.length);
      return { claim, one, score, isUsual };
    }),
  );
  const names = new Map<Claim, string>();
  const used = new Set<EarlierExport>();
  pairs.sort((a, b) => b.score - a.score || Number(b.isUsual) - Number(a.isUsual));
  for (const { claim, one, score } of pairs) {
    if (names.has(claim) || used.has(one) || (one.origin && score < MOVED)) continue;
    names.set(claim, one.name);
    used.add(one);
  }
  return names;
}
