import type { Change } from "../sync/changes.js";
import type { Lock } from "../sync/lock.js";
import { stagingFolders } from "../sync/temporary-files.js";
import { applyChanges } from "../sync/write.js";
import { diagnosticOf, type Plan } from "./plan.js";

interface Writing {
  readonly lock?: Lock | undefined;
  readonly undoesOnFailure?: boolean;
}

/** Returns the plan. If it could not be written it has failed, and has only the changes that stand. */
export function carryOut(plan: Plan, { lock, undoesOnFailure }: Writing = {}): Plan {
  if (plan.changes.length > 0) lock?.willWriteIn(stagingFolders(plan.changes, plan.before));
  const made: Change[] = [];
  try {
    applyChanges(plan.changes, made);
    return plan;
  } catch (error) {
    const diagnostics = [...plan.diagnostics, diagnosticOf(error)];
    const changes = undoesOnFailure && undo(made) ? [] : made;
    return { ...plan, failed: true, changes, diagnostics, after: plan.before };
  }
}

function undo(changes: readonly Change[]): boolean {
  try {
    applyChanges(
      changes.map(({ path, before, after }) => ({ path, before: after, after: before })),
    );
    return true;
  } catch {
    return false;
  }
}
