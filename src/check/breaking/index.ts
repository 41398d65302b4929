// What a client of the baseline would find broken.
import type { Allowances, Finding } from "../../model/finding.js";
import type { Diagnostics } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group.js";
import type { Whole } from "../../model/whole.js";
import { compareOperations } from "./operations.js";
import { compareProtos } from "./protos.js";

const MOST_NAMED = 5;

export function findBreaks(before: Whole, after: Whole): Finding[] {
  return [...compareOperations(before, after), ...compareProtos(before, after)];
}

/** A change to a shared type is told of once, with the operations that it is not allowed for. */
export function reportBreaks(
  findings: readonly Finding[],
  allow: Allowances,
  diagnostics: Diagnostics,
): void {
  const isAllowed = ({ id, operation }: Finding): boolean =>
    allow.get(operation)?.ids.includes(id) ?? false;
  const alike = groupBy(
    findings.filter((one) => !isAllowed(one)),
    ({ id, at, message }) => JSON.stringify([id, at, message]),
  );
  for (const group of alike.values()) {
    const [{ id, at, message, operation }] = group;
    const operations = [...new Set(group.map((one) => one.operation))];
    const more =
      operations.length > MOST_NAMED ? ` and ${operations.length - MOST_NAMED} more` : "";
    diagnostics.add({
      code: id,
      message: `${message} (${operations.slice(0, MOST_NAMED).join(", ")}${more})`,
      at,
      operations,
      help: `if that is meant, add \`${operation}: [${id}]\`${operations.length > 1 ? " and the like" : ""} to gfcli.gen.breaking.allow`,
    });
  }
  for (const [operation, { ids, at }] of allow) {
    for (const id of ids.filter(
      (one) => !findings.some((found) => found.id === one && found.operation === operation),
    )) {
      const help = "take it out, or it may hide a later one";
      diagnostics.add({
        code: "unused-allow",
        message: `${operation} has no ${id} to allow`,
        at,
        help,
      });
    }
  }
}
