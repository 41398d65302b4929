// Packages that only some apps need, and install themselves.
import { createRequire } from "node:module";
import { join } from "node:path";

/** Beside gfgen, or in the project if gfgen is linked from elsewhere. */
export function findPeer(specifier: string): string | undefined {
  for (const from of [import.meta.url, join(process.cwd(), "package.json")]) {
    try {
      return createRequire(from).resolve(specifier);
    } catch {
      // On to the next.
    }
  }
  return undefined;
}

/** `user` is what needs it. */
export function requirePeer(name: string, user: string): unknown {
  const path = findPeer(name);
  if (path) return createRequire(import.meta.url)(path);
  throw new Error(`${user} needs a package that is not installed: run \`npm install ${name}\``);
}
