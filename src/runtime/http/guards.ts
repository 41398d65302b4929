// The functions that `@security` and `@middleware` name.
import type { Context } from "../context.js";
import { ApiError, Code } from "../errors.js";
import { intercept } from "../intercept.js";
import type { Route } from "../route.js";

type Verdict = boolean | null | Partial<Context>;

/**
 * Lets the caller in by returning true, or an object of what to add to the `Context`. Anything else is
 * a 401, so that a path with no `return` is not an open door. It may throw an `ApiError` of its own.
 */
export type Security = (ctx: Context) => Verdict | Promise<Verdict>;

/** `next` reads the request and resolves with the handler's result. What this returns replaces that. */
export type Middleware = (ctx: Context, next: () => Promise<unknown>) => unknown;

export interface GuardOptions {
  /** By the names in `@security` tags. */
  security?: Readonly<Record<string, Security>> | undefined;
  /** By the names in `@middleware` tags. */
  middleware?: Readonly<Record<string, Middleware>> | undefined;
}

/** Runs a route's guards around `handle`, the first of them outermost. */
export type Guard = (ctx: Context, handle: () => Promise<unknown>) => Promise<unknown>;

/** Undefined for a route with none. Throws for a name with no function, which would leave it open. */
export function guardOf(route: Route, options: GuardOptions): Guard | undefined {
  const checks = functionsFor(route, "security", options.security);
  const chain = functionsFor(route, "middleware", options.middleware);
  if (checks.length + chain.length === 0) return undefined;

  return async (ctx, handle) => {
    for (const check of checks) admit(ctx, await check(ctx));
    let handled: Promise<unknown> | undefined;
    const passOn = (index: number): Promise<unknown> => {
      const middleware = chain[index];
      // A body can be read only once.
      if (!middleware) return (handled ??= handle());
      return intercept(
        (next) => middleware(ctx, next),
        () => passOn(index + 1),
      );
    };
    let result: unknown;
    try {
      return (result = await passOn(0));
    } finally {
      handled?.then((own) => cancelIfUnsent(own, result)).catch(() => {});
    }
  };
}

/** A stream that a middleware has not passed on would hold its file open. */
async function cancelIfUnsent(own: unknown, sent: unknown): Promise<void> {
  if (own !== sent && own instanceof ReadableStream && !own.locked) await own.cancel();
}

function admit(ctx: Context, verdict: unknown): void {
  if (verdict === true) return;
  if (typeof verdict !== "object" || verdict === null || verdict instanceof Error) {
    throw new ApiError(Code.NotAuthorized, undefined, { status: 401 });
  }
  Object.assign(ctx, verdict);
}

function functionsFor<Given>(
  { operation, internal }: Route,
  tag: keyof GuardOptions,
  given: Readonly<Record<string, Given>> = {},
): Given[] {
  return (internal.schema[tag] ?? []).map((name) => {
    const found = Object.hasOwn(given, name) ? given[name] : undefined;
    if (typeof found === "function") return found;
    const known = Object.keys(given).filter((one) => one !== name);
    throw new Error(
      `${operation} has @${tag} ${name}, and there is no function of that name: add it to the \`${tag}\` option` +
        (known.length > 0 ? `, which has ${known.join(", ")}` : ""),
    );
  });
}
