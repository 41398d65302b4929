import { AsyncLocalStorage } from "node:async_hooks";
import { loggerFrom } from "../logging.js";

export interface Query {
  /** A `before` hook may change these two. */
  sql: string;
  parameters: unknown[];
  readonly group: string;
}

export interface FinishedQuery extends Readonly<Query> {
  /** Of the node that it went to. */
  readonly role: "master" | "slave";
  readonly durationMs: number;
  /** Undefined unless it failed. */
  readonly error: Error | undefined;
}

/** Either may be async. */
export interface QueryHook {
  /** If it throws, the query is not sent. It cannot query, since a connection may be held for it. */
  before?(query: Query): unknown;
  /** It runs once the connection is free, which in a transaction is at the end. Its own queries pass through no hook, and what it throws is logged. */
  after?(query: FinishedQuery): unknown;
}

const insideHook = new AsyncLocalStorage<keyof QueryHook>();

/** Those that a query which is made from here passes through. */
export function applicable(hooks: readonly QueryHook[]): readonly QueryHook[] {
  const inside = hooks.length > 0 && insideHook.getStore();
  if (inside === "before") {
    throw new Error("A before hook cannot query, since it could wait for ever: use after");
  }
  return inside ? [] : hooks;
}

export async function runBefore(hooks: readonly QueryHook[], query: Query): Promise<void> {
  for (const hook of hooks) await insideHook.run("before", () => hook.before?.(query));
}

export async function runAfter(hooks: readonly QueryHook[], query: FinishedQuery): Promise<void> {
  for (const hook of hooks) {
    try {
      await insideHook.run("after", () => hook.after?.(query));
    } catch (err) {
      loggerFrom({}).error({ err }, "A query hook failed");
    }
  }
}
