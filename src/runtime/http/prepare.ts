// Compiles routes once, at start-up, and refuses any that could not be served as declared.
import { Rulebook } from "../bind/rulebook.js";
import type { Route } from "../route.js";
import { bindingShortcut } from "../shortcuts/binding.js";
import type { Shortcut } from "../shortcuts/code.js";
import { writingShortcut } from "../shortcuts/writing.js";
import { type Endpoint, linkEndpoint } from "../wire/endpoint.js";
import { Linker } from "../wire/link.js";
import { splitPath } from "../wire/pattern.js";
import type { Types } from "../wire/table.js";
import type { Page } from "./docs.js";
import { type Wrap, wrapperOf } from "./envelope.js";
import { type Guard, guardOf, type GuardOptions } from "./guards.js";
import { Router } from "./router.js";

export interface Target {
  readonly route: Route;
  readonly endpoint: Endpoint;
  readonly rulebook: Rulebook;
  readonly guard: Guard | undefined;
  readonly shortcuts: { readonly bind: Shortcut<unknown>; readonly write: Shortcut<string> };
  /** Whether a JSON body, with no query, has all of its fields as they are. */
  readonly isAllInBody: boolean;
  readonly wrap: Wrap;
}

export function prepareRoutes(
  routes: readonly Route[],
  pages: readonly Page[],
  guards: GuardOptions,
): Router<Target | Page> {
  const router = new Router<Target | Page>();
  const rulebook = new Rulebook();
  const linkers = new Map<Types | undefined, Linker>();
  for (const route of routes) {
    const { schema, types, envelope } = route.internal;
    const linker = linkers.get(types) ?? new Linker(types);
    linkers.set(types, linker);
    const endpoint = linkEndpoint(schema, linker, envelope);
    rulebook.add(endpoint.req);
    const target = {
      route,
      endpoint,
      rulebook,
      guard: guardOf(route, guards),
      shortcuts: {
        bind: bindingShortcut(endpoint.req, rulebook),
        write: writingShortcut(endpoint.res),
      },
      isAllInBody:
        endpoint.files.size === 0 &&
        [...endpoint.parameters.values()].every(({ place }) => place === "body"),
      wrap: wrapperOf(endpoint.envelope),
    };

    for (const method of schema.methods) {
      const rival = router.add(method, endpoint.segments, target);
      if (!rival) continue;
      throw new Error(
        `${nameOf(rival)} and ${route.operation} both claim ${method} ${schema.path}: ` +
          "generate with --sdkStdVersion, or give one of them another @path",
      );
    }
  }

  for (const page of pages) {
    const segments = splitPath(page.path).map((text) => [{ kind: "text", text } as const]);
    const rival = router.add("GET", segments, page);
    if (!rival) continue;
    throw new Error(
      `${nameOf(rival)} has the path ${page.path} too: set openapiPath or swaggerPath to another`,
    );
  }
  return router;
}

function nameOf(target: Target | Page): string {
  return "route" in target ? target.route.operation : "The OpenAPI document";
}
