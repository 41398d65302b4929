import { applyChanges } from "../sync/write.js";
import { diagnosticOf, type Plan } from "./plan.js";

/** Writes all of a plan or none of it. Returns the plan, failed if it could not be written. */
export function carryOut(plan: Plan): Plan {
  try {
    applyChanges(plan.changes);
    return plan;
  } catch (error) {
    const diagnostics = [...plan.diagnostics, diagnosticOf(error)];
    return { ...plan, failed: true, changes: [], diagnostics, after: plan.before };
  }
}
