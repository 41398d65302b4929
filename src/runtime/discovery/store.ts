// Makes a Registry of a place that holds GoFrame's entries, and keeps a connection to it while one is needed.
import { setMaxListeners } from "node:events";
import { NoAnswer, unlessAborted, within } from "../timer.js";
import { type Entry, entryOf, instanceIn, prefixOf } from "./entries.js";
import type { Instance, Registry } from "./registry.js";

/** One connection. It must not keep the process alive by being open. */
export interface Session {
  /** Adds the entry, or keeps it from lapsing. */
  put(entry: Entry): Promise<void>;
  remove(entry: Entry): Promise<void>;
  /** From then on, changes under the prefix are told. */
  list(prefix: string): Promise<Entry[]>;
  /** They need not be told any more. */
  forget(prefix: string): void;
  close(): void;
}

export interface SessionEvents {
  readonly changed: (prefix: string) => void;
  /** The session is of no more use, and will be closed. */
  readonly broke: (error: unknown) => void;
}

export type Opener = (events: SessionEvents) => Session;

interface Open {
  readonly session: Session;
  readonly broken: AbortController;
}

/** For one server to answer, in milliseconds. */
export const SERVER_TIMEOUT = 3000;

export class Store implements Registry {
  readonly description: string;
  /** One for each server. The first is the one in use. */
  readonly #openers: Opener[];
  readonly #registered = new Set<string>();
  readonly #watchers = new Set<{ readonly prefix: string; readonly onChange: () => void }>();
  #open: Open | undefined;
  #working = 0;

  constructor(description: string, openers: readonly Opener[]) {
    this.description = description;
    this.#openers = [...openers];
  }

  async register(instance: Instance): Promise<void> {
    const entry = entryOf(instance);
    await this.#use(async (session) => {
      await session.put(entry);
      this.#registered.add(entry.key);
    });
  }

  async deregister(instance: Instance): Promise<void> {
    const entry = entryOf(instance);
    this.#registered.delete(entry.key);
    await this.#use((session) => session.remove(entry));
  }

  async find(name: string): Promise<Instance[]> {
    const prefix = prefixOf(name);
    const entries = await this.#use((session) => session.list(prefix));
    return entries.flatMap((entry) => instanceIn(entry, name) ?? []);
  }

  watch(name: string, onChange: () => void): () => void {
    const watcher = { prefix: prefixOf(name), onChange };
    this.#watchers.add(watcher);
    return () => {
      this.#watchers.delete(watcher);
      const isLast = ![...this.#watchers].some(({ prefix }) => prefix === watcher.prefix);
      if (isLast) this.#open?.session.forget(watcher.prefix);
      this.#closeIfUnused();
    };
  }

  /** Goes on to the next server while the fault is the connection's. */
  async #use<Result>(action: (session: Session) => Promise<Result>): Promise<Result> {
    this.#working++;
    try {
      for (let left = this.#openers.length; ; left--) {
        const open = (this.#open ??= this.#connect());
        try {
          const { signal } = open.broken;
          return await within(SERVER_TIMEOUT, unlessAborted(signal, action(open.session)));
        } catch (error) {
          if (error instanceof NoAnswer) this.#abandon(open, error);
          if (left === 1 || open === this.#open) throw error;
        }
      }
    } finally {
      this.#working--;
      this.#closeIfUnused();
    }
  }

  #connect(): Open {
    const open: Open = {
      broken: new AbortController(),
      session: (this.#openers[0] as Opener)({
        changed: (prefix) => {
          for (const watcher of this.#watchers) if (watcher.prefix === prefix) watcher.onChange();
        },
        broke: (error) => this.#abandon(open, error),
      }),
    };
    setMaxListeners(0, open.broken.signal);
    return open;
  }

  #abandon(open: Open, error: unknown): void {
    if (open !== this.#open) return;
    this.#open = undefined;
    this.#openers.push(...this.#openers.splice(0, 1));
    open.broken.abort(error);
    open.session.close();
    for (const { onChange } of this.#watchers) onChange();
  }

  #closeIfUnused(): void {
    if (this.#working + this.#registered.size + this.#watchers.size > 0) return;
    const open = this.#open;
    this.#open = undefined;
    open?.session.close();
  }
}
