// One run at a time writes to a project. Each that wants to puts a ticket in a folder, and goes ahead
// when no other live process has one there. A ticket's name is its own, so taking away a dead one is safe.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { digestOf } from "../read/facts.js";
import { RealDisk } from "../read/real-disk.js";
import { cacheFolder } from "./cache-files.js";
import { isRunning, ownIdentity } from "./processes.js";
import { retryWhileBusy } from "./retry.js";
import { orphanedTempFiles } from "./temporary-files.js";
import { removeEmpty } from "./write.js";

/** In milliseconds. */
const POLL = 15;
const PATIENCE = 2000;
/** Whether a process in another container is alive cannot be asked, so its ticket counts this long. */
const LONGEST_RUN = 60_000;

const TICKET = "lock-";

let tickets = 0;

/** Told once, if the wait is long enough to wonder at. */
export type OnWait = (pid: string) => void;

export interface Lock {
  /** Puts the folders on the ticket. If this run is killed, the next removes its temporary files there. */
  willWriteIn(folders: readonly string[]): void;
  /** Lets the next run in. */
  release(): void;
}

/** Once `stop` is aborted, it waits no more. */
export async function lockProject(root: string, onWait: OnWait, stop?: AbortSignal): Promise<Lock> {
  const noted = waitNoter(onWait);
  const id = `${ownIdentity()}_${tickets++}`;
  for (;;) {
    const name = `${TICKET}${Date.now()}_${id}`;
    /** Returns the oldest rival, once it is not one to wait for. */
    const waitWhile = async (waitsFor: (rival: string) => boolean): Promise<string | undefined> => {
      for (;;) {
        const [first] = stop?.aborted ? [] : rivalsOf(name, root, true);
        if (first === undefined || !waitsFor(first)) return first;
        await noted(first);
      }
    };
    const lock = place(name, root);
    // Of those that came at once, the first keeps its ticket and the others step back.
    if ((await waitWhile((rival) => rival > name)) === undefined) return lock;
    lock.release();
    await waitWhile(() => true);
  }
}

/** For a run that writes nothing, not even a ticket, but should not see another's work half done. */
export async function waitForWriters(root: string, onWait: OnWait): Promise<void> {
  const noted = waitNoter(onWait);
  const holder = (): string | undefined => rivalsOf("", root, false)[0];
  for (let ticket = holder(); ticket !== undefined; ticket = holder()) await noted(ticket);
}

function waitNoter(onWait: OnWait): (ticket: string) => Promise<void> {
  let patientUntil = Date.now() + PATIENCE;
  return (ticket) => {
    if (Date.now() > patientUntil) {
      onWait(ticket.split("_")[1] ?? "");
      patientUntil = Infinity;
    }
    return sleep(POLL * (0.5 + Math.random()));
  };
}

/** The second is for a project whose cache cannot be written. */
function foldersFor(root: string): string[] {
  return [cacheFolder(root), join(tmpdir(), `gfgen-lock-${digestOf(root)}`)];
}

/** With nowhere to write, a run goes without. */
function place(name: string, root: string): Lock {
  for (const folder of foldersFor(root)) {
    try {
      const created = createWith(folder, name);
      const ticket = join(folder, name);
      return {
        willWriteIn(folders) {
          const text = folders.map((one) => relative(root, one)).join("\0");
          ifPossible(() => writeFileSync(ticket, text));
        },
        release() {
          retryWhileBusy(() => rmSync(ticket, { force: true }));
          // A run that fails, perhaps in the wrong folder, leaves nothing there.
          if (created !== undefined) removeEmpty(folder, created);
        },
      };
    } catch {
      // On to the next.
    }
  }
  return { willWriteIn() {}, release() {} };
}

/** Returns the outermost folder that it had to make. Another run may be removing them meanwhile. */
function createWith(folder: string, name: string, triesLeft = 20): string | undefined {
  try {
    const created = mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), "");
    return created;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || triesLeft === 0) throw error;
    return createWith(folder, name, triesLeft - 1);
  }
}

/** The live tickets other than `own`, the oldest first. */
function rivalsOf(own: string, root: string, removesDead: boolean): string[] {
  const isRival = (name: string, folder: string): boolean => {
    if (name === own || !name.startsWith(TICKET)) return false;
    const [time = "", ...identity] = name.slice(TICKET.length).split("_");
    const isLive = isRunning(identity) ?? Math.abs(Date.now() - Number(time)) < LONGEST_RUN;
    if (!isLive && removesDead) removeDead(join(folder, name), root);
    return isLive;
  };
  return foldersFor(root)
    .flatMap(
      (folder) =>
        ifPossible(() => readdirSync(folder))?.filter((name) => isRival(name, folder)) ?? [],
    )
    .sort();
}

/** The ticket goes last, in case this run is killed too. */
function removeDead(ticket: string, root: string): void {
  const folders = ifPossible(() => readFileSync(ticket, "utf8").split("\0")) ?? [];
  const disk = new RealDisk();
  for (const folder of folders) {
    const orphans = ifPossible(() => orphanedTempFiles([resolve(root, folder)], disk)) ?? [];
    for (const path of orphans) ifPossible(() => rmSync(path));
  }
  ifPossible(() => rmSync(ticket, { recursive: true }));
}

function ifPossible<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
