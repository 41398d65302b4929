// Watch mode. An event only wakes it: what has changed is told by the facts of the last run, so an
// event that is lost, doubled or its own does no harm.
import { setTimeout as sleep } from "node:timers/promises";
import { carryOut } from "../generate/carry-out.js";
import { type Plan, planRun, type Work } from "../generate/plan.js";
import { messageOf } from "../model/diagnostic.js";
import type { RealDisk } from "../read/real-disk.js";
import { Cache } from "../sync/cache.js";
import { type Lock, lockProject, type OnWait } from "../sync/lock.js";
import { Alarm } from "./alarm.js";
import { FolderEvents } from "./folder-events.js";
import { OwnStubs } from "./own-stubs.js";
import { Snapshot, type Upset } from "./snapshot.js";

export interface Listeners {
  /** Told of the first run, and then of each that has something new to say. */
  onPlan(plan: Plan): Promise<void>;
  readonly onWait: OnWait;
  onFault(error: unknown): void;
}

// In milliseconds.
/** For the events of one save to arrive. */
const ONE_SAVE = 3;
/** For an editor to put a file back, or git to finish a checkout. */
const UPHEAVAL = 150;
/** How often it looks for itself, since network and container file systems may send no events. */
const PATROL = 1000;

/** Resolves once `stop` is aborted, and never in the middle of a run. */
export async function keepGenerating(
  work: Work,
  root: string,
  stop: AbortSignal,
  listeners: Listeners,
): Promise<void> {
  const alarm = new Alarm(stop);
  const watcher = new Watcher(work, root, listeners);
  const events = new FolderEvents((folder) => {
    watcher.stirred.add(folder);
    alarm.ring();
  });
  try {
    while (!stop.aborted) {
      const started = performance.now();
      const step = await watcher.step(stop);
      if (step === "waited") {
        await alarm.quietFor(UPHEAVAL);
      } else if (step === "stuck") {
        await sleep(PATROL, undefined, { signal: stop }).catch(() => {});
      } else if (step === "ran") {
        // What changed before its folder was watched is found by going round once more.
        await events.watch(watcher.folders());
      } else if (await alarm.next(Math.max(PATROL, 50 * (performance.now() - started)))) {
        await alarm.quietFor(ONE_SAVE);
      }
    }
  } finally {
    await events.close();
  }
}

class Watcher {
  /** The folders with an event since the last step. */
  readonly stirred = new Set<string>();

  readonly #work: Work;
  readonly #root: string;
  readonly #listeners: Listeners;
  readonly #cache: Cache;
  readonly #stubs = new OwnStubs();
  #last: Snapshot | undefined;
  /** The disk as the last step saw it, if that found nothing to do. */
  #atRest: RealDisk | undefined;
  #said: string | undefined;
  #waited = false;

  constructor(work: Work, root: string, listeners: Listeners) {
    this.#work = work;
    this.#root = root;
    this.#listeners = listeners;
    this.#cache = new Cache(root);
  }

  folders(): string[] {
    return this.#last?.folders(this.#root) ?? [this.#root];
  }

  /** It is stuck after a failure that no change of a file need mend, as on a full disk. */
  async step(stop: AbortSignal): Promise<"idle" | "waited" | "ran" | "stuck"> {
    // Under the lock even to look, so that what is seen is not from before another run's writes.
    const lock = await lockProject(this.#root, this.#listeners.onWait, stop);
    try {
      const { disk, upset } = this.#look();

      if (upset === "none" || stop.aborted) return "idle";
      this.#waited = upset === "upheaval" && !this.#waited;
      if (this.#waited) return "waited";
      this.#last = undefined;
      await this.#run(disk, lock);
    } catch (error) {
      if (this.#said !== messageOf(error)) this.#listeners.onFault(error);
      this.#said = messageOf(error);
    } finally {
      lock.release();
    }
    return this.#last ? "ran" : "stuck";
  }

  /** One save is acted on without a look at every other file. The step after it makes sure of those. */
  #look(): { disk: RealDisk; upset: Upset | undefined } {
    const quick = this.stirred.size > 0 ? this.#atRest?.except(this.stirred) : undefined;
    this.stirred.clear();
    this.#atRest = undefined;
    if (quick && this.#last?.compare(quick) === "one save") {
      return { disk: quick, upset: "one save" };
    }

    const disk = this.#cache.disk();
    const upset = this.#last?.compare(disk);
    if (upset === "none") this.#atRest = disk;
    return { disk, upset };
  }

  async #run(disk: Plan["before"], lock: Lock): Promise<void> {
    const planning = { disk, cache: this.#cache, isStale: this.#said !== undefined };
    let plan = await planRun(this.#work, planning);
    const given = this.#stubs.litterFor(plan);
    if (given.size > 0) plan = await planRun(this.#work, { ...planning, given });

    const done = carryOut(plan, { lock });
    this.#stubs.remember(done.changes);
    const said = JSON.stringify([done.failed, done.diagnostics]);
    if (done.changes.length > 0 || said !== this.#said) await this.#listeners.onPlan(done);
    this.#said = said;
    if (done.diagnostics.some(({ code }) => code === "file-system")) return;
    this.#last = new Snapshot(done.facts, done.after, done.changes.length > 0);
    if (!done.failed) this.#cache.save(done.changes);
  }
}
