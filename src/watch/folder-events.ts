import { once } from "node:events";
import { statSync } from "node:fs";
import { basename } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { ifPresent } from "../read/disk.js";

interface Watched {
  readonly watcher: FSWatcher;
  /** A folder that is removed and made again, as by a checkout, is another folder. */
  readonly identity: string;
}

/** Says that something has happened in one of a changing set of folders. */
export class FolderEvents {
  readonly #onEvent: (folder: string) => void;
  readonly #watched = new Map<string, Watched>();

  constructor(onEvent: (folder: string) => void) {
    this.#onEvent = onEvent;
  }

  /** Resolves when these folders, and no others, are being watched. */
  async watch(folders: readonly string[]): Promise<void> {
    const wanted = new Map(folders.map((folder) => [folder, identityOf(folder)]));
    for (const [folder, { watcher, identity }] of this.#watched) {
      if (wanted.get(folder) === identity) continue;
      this.#watched.delete(folder);
      await watcher.close();
    }
    const started = [...wanted].flatMap(([folder, identity]) => {
      if (identity === undefined || this.#watched.has(folder)) return [];
      const watcher = this.#start(folder);
      this.#watched.set(folder, { watcher, identity });
      return once(watcher, "ready");
    });
    await Promise.allSettled(started);
  }

  close(): Promise<void> {
    return this.watch([]);
  }

  #start(folder: string): FSWatcher {
    // The raw event is enough to wake the loop, and comes before chokidar has looked into it.
    const onEvent = (_: unknown, path: string | null): void => {
      if (!/^(?:node_modules|\.git)$/.test(basename(path ?? ""))) this.#onEvent(folder);
    };
    return (
      watch(folder, {
        depth: 0,
        ignoreInitial: true,
        ignored: (path) => path.length > folder.length,
      })
        .on("raw", onEvent)
        // With too many watches, or no permission, the patrol still finds the change.
        .on("error", () => {})
    );
  }
}

function identityOf(folder: string): string | undefined {
  const stats = ifPresent(() => statSync(folder, { throwIfNoEntry: false }));
  return stats && `${stats.ino} ${stats.birthtimeMs}`;
}
