import type { Change } from "../sync/changes.js";
import { applyChanges } from "../sync/write.js";
import { diagnosticOf, type Plan } from "./plan.js";

/** Returns the plan. If it could not be written it has failed, and has only the changes that stand. */
export function carryOut(plan: Plan, { undoesOnFailure = false } = {}): Plan {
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
