// Compiles routes once, at start-up, and refuses any that could not be served as declared.
import { Rulebook } from "../bind/rulebook.js";
import type { Route } from "../route.js";
import { type Endpoint, linkEndpoint } from "../wire/endpoint.js";
import { Linker } from "../wire/link.js";
import type { Types } from "../wire/table.js";
import { Router } from "./router.js";

export interface Target {
  readonly route: Route;
  readonly endpoint: Endpoint;
  readonly rulebook: Rulebook;
}

export function prepareRoutes(routes: readonly Route[]): Router<Target> {
  const router = new Router<Target>();
  const rulebook = new Rulebook();
  const linkers = new Map<Types | undefined, Linker>();
  for (const route of routes) {
    refuseGuards(route);
    const { schema, types } = route.internal;
    const linker = linkers.get(types) ?? new Linker(types);
    linkers.set(types, linker);
    const endpoint = linkEndpoint(schema, linker);
    rulebook.add(endpoint.req);

    for (const method of schema.methods) {
      const rival = router.add(method, endpoint.segments, { route, endpoint, rulebook });
      if (!rival) continue;
      throw new Error(
        `${rival.route.operation} and ${route.operation} both claim ${method} ${schema.path}: ` +
          "generate with --sdkStdVersion, or give one of them another @path",
      );
    }
  }
  return router;
}

/** Serving such a route without its guard would leave it open. */
function refuseGuards({ operation, internal: { schema } }: Route): void {
  for (const tag of ["security", "middleware"] as const) {
    const names = schema[tag]?.join(", ");
    if (!names) continue;
    throw new Error(
      `${operation} has @${tag} ${names}, and serve has no function to run for it: ` +
        "remove the tag, and check the caller in serve's context option",
    );
  }
}
