// Paths, and the claims that operations make to them.
import {
  type Api,
  type Operation,
  operationId,
  operationsOf,
  type PlacedOperation,
} from "../model/api.js";
import type { Diagnostics, Problem } from "../model/diagnostic.js";
import type { CtrlOptions } from "../model/options.js";
import { didYouMean } from "../model/suggest.js";
import { parameterNames, parsePattern, patternKey, type Segment } from "../runtime/wire/pattern.js";

/** Returns the operations whose path is malformed. */
export function checkRoutes(
  { modules }: Api,
  options: CtrlOptions,
  diagnostics: Diagnostics,
): Set<Operation> {
  const malformed = new Set<Operation>();
  const claims = new Map<string, PlacedOperation[]>();
  for (const placed of operationsOf(modules)) {
    const { path, methods } = placed.operation;
    const segments = parsePattern(path.value);
    const problem = patternProblem(segments);
    if (problem) {
      diagnostics.add({ code: "bad-route", ...problem, at: path.position });
      malformed.add(placed.operation);
      continue;
    }

    for (const method of methods) {
      const key = `${method} ${patternKey(segments)}`;
      const earlier = claims.get(key) ?? [];
      const rival = earlier.find((other) => !areSiblingVersions(other, placed)) ?? earlier[0];
      if (rival) reportRival(method, rival, placed, options, diagnostics);
      claims.set(key, [...earlier, placed]);
    }
  }

  const paths = modules.map(({ path }) => path);
  for (const module of [...options.prefixes.keys()].filter((one) => !paths.includes(one))) {
    const message = `config's prefixes names "${module}", which is not a module`;
    diagnostics.add({
      code: "unused-prefix",
      message,
      help: didYouMean(module, paths) ?? "remove it",
    });
  }
  return malformed;
}

function patternProblem(segments: readonly Segment[]): Problem | undefined {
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

function areSiblingVersions(a: PlacedOperation, b: PlacedOperation): boolean {
  return a.module === b.module && a.version !== b.version;
}

function reportRival(
  method: string,
  first: PlacedOperation,
  second: PlacedOperation,
  options: CtrlOptions,
  diagnostics: Diagnostics,
): void {
  const { value, position: at } = second.operation.path;
  const related = first.operation.path.position;
  const message = `${operationId(first)} and ${operationId(second)} both claim ${method} ${value}`;
  if (!areSiblingVersions(first, second)) {
    diagnostics.add({
      code: "duplicate-route",
      message,
      at,
      related,
      help: "give one of them another @path or @method",
    });
    return;
  }
  const fix = options.prefixes.has(second.module.path)
    ? "put {version} in the module's prefix"
    : "pass --sdkStdVersion to put /api/<version> before each path";
  diagnostics.add({
    code: "shared-route",
    message,
    at,
    related,
    help: `serve refuses the pair: ${fix}`,
  });
}
