// The parts of an import's specifier.

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}

/** `@acme/ui/forms/text` is the package `@acme/ui` and the subpath `forms/text`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } | undefined {
  const [, name, subpath = ""] = /^(@[^/]+\/[^/]+|\w[^/:]*)(?:\/(.*))?$/s.exec(specifier) ?? [];
  return name === undefined ? undefined : { name, subpath };
}

/** `@acme/ui` has its types in `@types/acme__ui`, if it has none of its own. */
export function inTypesScope(specifier: string): string {
  return `@types/${specifier.replace(/^@([^/]+)\//, "$1__")}`;
}
