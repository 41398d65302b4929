import type { Change } from "../sync/changes.js";
import { applyChanges } from "../sync/write.js";
import { diagnosticOf, type Plan } from "./plan.js";

/** Returns the plan. If it could not be written it has failed, and has only the changes that were made. */
export function carryOut(plan: Plan): Plan {
  const made: Change[] = [];
  try {
    applyChanges(plan.changes, made);
    return plan;
  } catch (error) {
    const diagnostics = [...plan.diagnostics, diagnosticOf(error)];
    return { ...plan, failed: true, changes: made, diagnostics, after: plan.before };
  }
}
