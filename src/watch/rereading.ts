// Runs a reader again whenever something that it read has changed. It is for work that writes nothing.
import { RealDisk } from "../read/real-disk.js";
import { RecordingDisk } from "../read/recording-disk.js";
import { Alarm } from "./alarm.js";
import { FolderEvents } from "./folder-events.js";
import { Snapshot } from "./snapshot.js";

// In milliseconds.
const SETTLING = 30;
const PATROL = 1000;

/** Resolves once `stop` is aborted, or `read` gives false. */
export async function keepReading(
  root: string,
  stop: AbortSignal,
  read: (disk: RecordingDisk) => Promise<boolean>,
): Promise<void> {
  const alarm = new Alarm(stop);
  const events = new FolderEvents(() => alarm.ring());
  try {
    for (let last: Snapshot | undefined; !stop.aborted;) {
      const disk = new RealDisk();
      if (last?.compare(disk) === "none") {
        if (await alarm.next(PATROL)) await alarm.quietFor(SETTLING);
        continue;
      }
      const recording = new RecordingDisk(disk);
      if (!(await read(recording))) return;
      last = new Snapshot(recording.facts, disk);
      await events.watch(last.folders(root));
    }
  } finally {
    await events.close();
  }
}
