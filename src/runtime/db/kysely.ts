// Kysely is an optional peer. An `import` of it would fail with no word of what to do.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type * as Kysely from "kysely";
import { requirePeer } from "../peer.js";

function load(): unknown {
  try {
    // The very copy that the app imports, and not the one for CommonJS.
    return createRequire(import.meta.url)(fileURLToPath(import.meta.resolve("kysely")));
  } catch {
    return requirePeer("kysely", "gfgen/db");
  }
}

export const kysely = load() as typeof Kysely;
