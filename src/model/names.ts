// The names that generated code uses. Users' programs depend on them, so they do not change.

/** Each name is asked for many times over. */
function remembered(spell: (name: string) => string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => known.get(name) ?? (known.set(name, spell(name)).get(name) as string);
}

/** Splits at anything that cannot be in an identifier, and at underscores. */
function pieces(name: string): string[] {
  return name.split(/[^\p{ID_Continue}]|_/u).filter((piece) => piece !== "");
}

/** Also splits at humps, keeping an acronym whole: `GetHTTPStatus` is Get, HTTP, Status. */
export function words(name: string): string[] {
  const hump = /(?<=[^\p{Lu}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}(?!s(?:\p{Lu}|$))\p{Ll})/u;
  return pieces(name).flatMap((piece) => piece.split(hump));
}

export const pascalCase: (name: string) => string = remembered((name) =>
  pieces(name)
    .map((piece) => piece.replace(/^./u, (first) => first.toUpperCase()))
    .join(""),
);

const camelCase = remembered((name) => {
  const [first = "", ...others] = words(pascalCase(name));
  return asIdentifier(first.toLowerCase() + others.join(""));
});

export const snakeCase: (name: string) => string = remembered((name) =>
  words(name).join("_").toLowerCase(),
);

export function kebabCase(name: string): string {
  return words(name).join("-").toLowerCase();
}

export function asIdentifier(name: string): string {
  return /^[\p{ID_Start}$_]/u.test(name) ? name : `_${name}`;
}

export function isOperationName(name: string): boolean {
  return /^\p{Lu}(?:(?!_)\p{ID_Continue})*$/u.test(name);
}

/** `create`, in `IUserV1` and in the SDK. */
export function methodName(operation: string): string {
  return camelCase(operation);
}

/** `createV1` */
export function handlerName(operation: string, version: string): string {
  return methodName(operation) + pascalCase(version);
}

/** `newV1` */
export function constructorName(version: string): string {
  return `new${pascalCase(version)}`;
}

/** `IUserV1`. A nested module goes by the last part of its path. */
export function interfaceName(module: string, version: string): string {
  return `I${pascalCase(lastStep(module))}${pascalCase(version)}`;
}

/** `adminUserV1`: a version's name among those of all modules. */
export function versionKey(module: string, version: string): string {
  return camelCase(module) + pascalCase(version);
}

/** The property of the SDK's client. */
export function clientKey(module: string, version: string, noV1: boolean): string {
  return noV1 && version === "v1" ? camelCase(module) : versionKey(module, version);
}

export function lastStep(module: string): string {
  return module.slice(module.lastIndexOf("/") + 1);
}

export function looksLikeVersion(name: string): boolean {
  return /^v\d+(?:[._-]?\d+|[._-]?(?:alpha|beta|rc|p))*$/i.test(name);
}

/** By code unit, which unlike `localeCompare` is the same on every machine. */
export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** v1, v2, v10, then the rest: an earlier version keeps the plainer names. */
export function compareVersions(a: string, b: string): number {
  const major = (name: string): number => Number(/^v(\d+)/.exec(name)?.[1] ?? Number.MAX_VALUE);
  return major(a) - major(b) || compareText(a, b);
}
