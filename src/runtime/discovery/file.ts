// A registry in a folder, for one machine: a file for each instance, rewritten to show that it lives.
import { randomUUID } from "node:crypto";
import { type FSWatcher, watch } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatTime } from "../time/format.js";
import { parseTime } from "../time/parse.js";
import { type Entry, objectIn } from "./entries.js";
import type { Registry } from "./registry.js";
import { type Session, type SessionEvents, Store } from "./store.js";

/** In milliseconds, as GoFrame has them. */
const LIFETIME = 20_000;
const REWRITE_AFTER = 8000;

/** GoFrame fails on a stray file, and passes over a folder. */
const STAGING = ".staging";

const registries = new Map<string, Registry>();

/** `path` is GoFrame's by default: `gsvc` in the system's temporary folder. */
export function fileRegistry({ path }: { path?: string | undefined } = {}): Registry {
  const folder = resolve(path ?? join(tmpdir(), "gsvc"));
  const registry =
    registries.get(folder) ??
    new Store(`the file registry at ${folder}`, [(events) => new FileSession(folder, events)]);
  registries.set(folder, registry);
  return registry;
}

class FileSession implements Session {
  readonly #folder: string;
  readonly #events: SessionEvents;
  readonly #prefixes = new Set<string>();
  /** When each entry was written, by its key and value. */
  readonly #written = new Map<string, number>();
  #watcher: Promise<FSWatcher | undefined> | undefined;
  #inode: number | undefined;

  constructor(folder: string, events: SessionEvents) {
    this.#folder = folder;
    this.#events = events;
  }

  async put({ key, value }: Entry): Promise<void> {
    const path = join(this.#folder, fileNameOf(key));
    const isFresh = Math.abs(Date.now() - (this.#written.get(key + value) ?? 0)) < REWRITE_AFTER;
    if (isFresh && (await stat(path).catch(() => undefined))) return;

    const staged = join(this.#folder, STAGING, randomUUID());
    await mkdir(join(this.#folder, STAGING), { recursive: true });
    await writeFile(staged, JSON.stringify({ UpdateAt: wallClock(), ...objectIn(value) }));
    await rename(staged, path).finally(() => rm(staged, { force: true }));
    this.#written.set(key + value, Date.now());
  }

  async remove({ key, value }: Entry): Promise<void> {
    this.#written.delete(key + value);
    await rm(join(this.#folder, fileNameOf(key)), { force: true });
  }

  async list(prefix: string): Promise<Entry[]> {
    this.#prefixes.add(prefix);
    const names = await this.#fileNames().catch((error: unknown) => {
      this.#events.broke(error);
      throw error;
    });
    const start = fileNameOf(prefix);
    const entries = names
      .filter((name) => name.startsWith(start))
      .map(async (name) => {
        const value = await liveValueIn(join(this.#folder, name)).catch(() => undefined);
        // Only the last hyphen of an endpoint was a colon.
        const key = prefix + name.slice(start.length).replace(/-(?=\d+(?:,|$))/g, ":");
        return value === undefined ? [] : [{ key, value }];
      });
    return (await Promise.all(entries)).flat();
  }

  forget(prefix: string): void {
    this.#prefixes.delete(prefix);
  }

  close(): void {
    this.#watcher?.then((watcher) => watcher?.close()).catch(() => {});
  }

  async #fileNames(): Promise<string[]> {
    await (this.#watcher ??= this.#watch());
    const { ino } = await stat(this.#folder);
    if (ino !== (this.#inode ??= ino)) throw new Error("its folder was replaced");
    const entries = await readdir(this.#folder, { withFileTypes: true });
    return entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  }

  async #watch(): Promise<FSWatcher | undefined> {
    await mkdir(this.#folder, { recursive: true });
    const onEvent = (_: string, name: string | null): void => {
      for (const prefix of this.#prefixes) {
        if (!name?.includes("#") || name.startsWith(fileNameOf(prefix))) {
          this.#events.changed(prefix);
        }
      }
    };
    try {
      return watch(this.#folder, { persistent: false }, onEvent).on("error", this.#events.broke);
    } catch {
      // Where the system has no watches left, polling still finds the changes.
      return undefined;
    }
  }
}

function fileNameOf(key: string): string {
  return key.slice(1).replaceAll("/", "#").replaceAll(":", "-");
}

function wallClock(): string {
  return formatTime(new Date());
}

/** The metadata, unless the file is corrupt or has lapsed. What a dead process left is removed. */
async function liveValueIn(path: string): Promise<string | undefined> {
  // GoFrame empties a file before it writes it.
  const text =
    (await readFile(path, "utf8")) || (await sleep(50).then(() => readFile(path, "utf8")));
  const stored = objectIn(text);
  if (!stored) return undefined;
  const { UpdateAt, ...metadata } = stored;
  const written = parseTime(String(UpdateAt)).getTime();
  // In the hour that is repeated when clocks go back, the time now reads as an hour ago too.
  const now = Math.min(Date.now(), parseTime(wallClock()).getTime() + 999);
  if (now - written <= LIFETIME) return JSON.stringify(metadata);
  if (Date.now() - (await stat(path)).mtimeMs > LIFETIME) await rm(path, { force: true });
  return undefined;
}
