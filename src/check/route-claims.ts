// The claims that the operations of all modules make to routes.
import type { Diagnostics } from "../model/diagnostic.js";
import type { CtrlOptions } from "../model/options.js";
import { didYouMean } from "../model/suggest.js";
import type { ModuleSummary, RouteClaim } from "../model/summary.js";

interface Claimant {
  readonly module: string;
  readonly version: string;
  readonly claim: RouteClaim;
}

export function checkRouteClaims(
  modules: readonly ModuleSummary[],
  options: CtrlOptions,
  diagnostics: Diagnostics,
): void {
  const claimants = new Map<string, Claimant[]>();
  for (const { path: module, versions } of modules) {
    for (const { name: version, routes } of versions) {
      for (const claim of routes) {
        const claimant = { module, version, claim };
        const earlier = claimants.get(claim.key) ?? [];
        const rival = earlier.find((other) => !areSiblingVersions(other, claimant)) ?? earlier[0];
        if (rival) reportRival(rival, claimant, options, diagnostics);
        earlier.push(claimant);
        claimants.set(claim.key, earlier);
      }
    }
  }

  const paths = modules.map(({ path }) => path);
  for (const module of [...options.prefixes.keys()].filter((one) => !paths.includes(one))) {
    const message = `config's prefixes names "${module}", which is not a module`;
    diagnostics.add({
      code: "unused-prefix",
      message,
      help: didYouMean(module, paths) ?? "remove it",
    });
  }
}

function areSiblingVersions(a: Claimant, b: Claimant): boolean {
  return a.module === b.module && a.version !== b.version;
}

function reportRival(
  first: Claimant,
  second: Claimant,
  options: CtrlOptions,
  diagnostics: Diagnostics,
): void {
  const { key, path, position: at } = second.claim;
  const related = first.claim.position;
  const [firstId, secondId] = [first, second].map(
    ({ module, version, claim }) => `${module}/${version}/${claim.operation}`,
  );
  const message = `${firstId} and ${secondId} both claim ${key.split(" ", 1)[0]} ${path}`;
  if (!areSiblingVersions(first, second)) {
    const help = "give one of them another @path or @method";
    diagnostics.add({ code: "duplicate-route", message, at, related, help });
    return;
  }
  const fix = options.prefixes.has(second.module)
    ? "put {version} in the module's prefix"
    : "pass --sdkStdVersion to put /api/<version> before each path";
  diagnostics.add({
    code: "shared-route",
    message,
    at,
    related,
    help: `serve refuses the pair: ${fix}`,
  });
}
