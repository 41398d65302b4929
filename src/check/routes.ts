// The form of an operation's path.
import type { Operation } from "../model/api.js";
import type { Diagnostics, Problem } from "../model/diagnostic.js";
import type { RouteClaim } from "../model/summary.js";
import { parameterNames, patternKey, type Segment } from "../runtime/wire/pattern.js";

/** Returns the operations whose path is malformed. */
export function checkPaths(
  operations: readonly Operation[],
  diagnostics: Diagnostics,
): Set<Operation> {
  const malformed = new Set<Operation>();
  for (const operation of operations) {
    const problem = patternProblem(operation);
    if (!problem) continue;
    diagnostics.add({ code: "bad-route", ...problem, at: operation.path.position });
    malformed.add(operation);
  }
  return malformed;
}

/** A malformed path claims nothing. */
export function routeClaimsOf(operation: Operation): RouteClaim[] {
  if (patternProblem(operation)) return [];
  const { name, methods, path, segments } = operation;
  return methods.map((method) => ({
    key: `${method} ${patternKey(segments)}`,
    operation: name,
    path: path.value,
    position: path.position,
  }));
}

function patternProblem({ path, segments }: Operation): Problem | undefined {
  // The usual path, which can have none of these faults.
  if (/^[\w/-]*$/.test(path.value)) return undefined;
  const texts = segments.flat().flatMap((part) => (part.kind === "text" ? [part.text] : []));
  const names = parameterNames(segments);
  const badName = names.find((name) => !/^[\p{ID_Continue}$-]+$/u.test(name));
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  const touches = (segment: Segment): boolean =>
    segment.some((part, index) => part.kind === "value" && segment[index + 1]?.kind === "value");

  if (texts.some((text) => /[?#]/.test(text))) {
    return {
      message: "a path has no query or fragment",
      help: "declare a query's values as fields of the Req",
    };
  }
  if (texts.some((text) => /[{}]/.test(text))) {
    return { message: "a brace in this path has no partner", help: "write a parameter as {name}" };
  }
  if (texts.some((text) => /[%\\\p{Cc}\p{Surrogate}]/u.test(text))) {
    return {
      message: "a path has no %, \\ or control character",
      help: "write the text as it is: gfgen encodes it",
    };
  }
  if (
    segments.some(([part, next]) => !next && part?.kind === "text" && /^\.\.?$/.test(part.text))
  ) {
    return { message: "a path has no . or .. segment", help: "write the path that it leads to" };
  }
  if (badName !== undefined) {
    return {
      message: `"${badName}" is not a name for a path parameter`,
      help: "write {name}, :name or *name; only {name} can share a segment",
    };
  }
  if (repeated) {
    return { message: `the path has ${repeated} twice`, help: "give each parameter its own name" };
  }
  if (segments.some(touches)) {
    return {
      message: "two path parameters have nothing between them",
      help: "separate them, as in {a}-{b}",
    };
  }
  if (segments.slice(0, -1).some(([part]) => part?.kind === "rest")) {
    return {
      message: "a *name takes the rest of the path, so it comes last",
      help: "use {name} for one segment",
    };
  }
  return undefined;
}
