// Operations are matched by their routes, since those are what a client knows.
import { downloadTypesOf, operationId, replyOf, successStatus } from "../../model/api.js";
import type { Finding, Found } from "../../model/finding.js";
import { tagNamed } from "../../model/candidate.js";
import { groupBy } from "../../model/group.js";
import { fieldForParameter } from "../../model/route.js";
import { alternativesOf, type Field, fieldsOf } from "../../model/shape.js";
import { allOperations, type Whole, type WholeOperation } from "../../model/whole.js";
import { envelopeOf } from "../../runtime/wire/envelope.js";
import { parameterNames, patternKey } from "../../runtime/wire/pattern.js";
import { compareShapes, type Side } from "./shapes.js";

const REPLIES = { json: "JSON", download: "a download", events: "a stream of events" } as const;

export function compareOperations(before: Whole, after: Whole): Finding[] {
  const current = allOperations(after);
  const byPath = groupBy(current, pathKeyOf);
  const byId = new Map(current.map((one) => [operationId(one), one]));
  return allOperations(before).flatMap((old) => {
    const id = operationId(old);
    const { methods, path, req } = old.operation;
    const namesake = byId.get(id);
    const found: Found[] = [];
    const heirs = new Set<WholeOperation>();
    for (const method of methods) {
      const takers = (byPath.get(pathKeyOf(old)) ?? []).filter(({ operation }) =>
        operation.methods.some((one) => one === method || one === "ALL"),
      );
      const heir =
        takers.find((one) => one === namesake) ??
        takers.find((one) => !one.operation.methods.includes("ALL")) ??
        takers[0];
      if (heir) heirs.add(heir);
      else if (namesake) {
        const now = namesake.operation;
        const message = `${method} ${path.value} is now ${now.methods.join(",")} ${now.path.value}`;
        found.push({ id: "changed-route", message, at: now.path.position });
        heirs.add(namesake);
      } else {
        found.push({
          id: "removed-operation",
          message: `${method} ${path.value} is gone`,
          at: req.position,
        });
      }
    }
    return [...found, ...[...heirs].flatMap((heir) => compare(old, heir))].map((one) => ({
      ...one,
      operation: id,
    }));
  });
}

function pathKeyOf({ operation }: WholeOperation): string {
  return patternKey(operation.segments);
}

function compare(old: WholeOperation, now: WholeOperation): Found[] {
  const [was, is] = [old.operation, now.operation];
  const [before, after] = [sideOf(old), sideOf(now)];
  const found = compareShapes("request", before, after, [was.req.shape, is.req.shape], is.req);

  const [wasNames, names] = [was, is].map(({ segments }) => parameterNames(segments));
  const moved = wasNames?.find((name, at) => names?.includes(name) && names[at] !== name);
  if (moved && pathKeyOf(old) === pathKeyOf(now)) {
    const message = `${moved} has another place in ${is.path.value}`;
    found.push({ id: "changed-route", message, at: is.path.position });
  }
  for (const name of is.security.filter((one) => !was.security.includes(one))) {
    const at = tagNamed(is.docs.req, "security")?.position;
    found.push({ id: "added-security", message: `it now needs ${name}`, at });
  }
  const [wasStatus, status] = [old, now].map(
    ({ operation, api, options }) => successStatus(operation, api.types, options.envelope) ?? 200,
  );
  if (wasStatus !== status) {
    const message = `a success was ${wasStatus}, and is now ${status}`;
    found.push({ id: "changed-status", message, at: is.status?.position ?? is.res.position });
  }
  if (!isSameEnvelope(old, now)) {
    found.push({
      id: "changed-envelope",
      message: "the config gives another envelope",
      at: is.res.position,
    });
  }

  const [wasReply, reply] = [replyOf(was, before.types), replyOf(is, after.types)];
  if (wasReply !== reply) {
    const message = `${is.res.name} was ${REPLIES[wasReply]}, and is now ${REPLIES[reply]}`;
    found.push({ id: "changed-streaming", message, at: is.res.position });
  } else if (mayBeVoid(now) && !mayBeVoid(old) && !isEmpty(old)) {
    found.push({
      id: "changed-type",
      message: `${is.res.name} may now be nothing`,
      at: is.res.position,
    });
  } else if (reply !== "download") {
    found.push(...compareShapes("response", before, after, [was.res.shape, is.res.shape], is.res));
  } else {
    const known = downloadTypesOf(was);
    const strange = known.length > 0 && downloadTypesOf(is).find((type) => !known.includes(type));
    const at = tagNamed(is.docs.res, "mime")?.position;
    if (strange) {
      found.push({ id: "changed-type", message: `${is.res.name} may now be ${strange}`, at });
    }
  }
  for (const { status: other, shape } of was.responses) {
    const heir = is.responses.find((one) => one.status === other)?.shape;
    const about = { name: `the data of status ${other}`, position: is.res.position };
    if (shape && heir) {
      found.push(...compareShapes("response", before, after, [shape, heir], about));
    }
  }
  return found;
}

function mayBeVoid({ operation, api }: WholeOperation): boolean {
  return alternativesOf(operation.res.shape, api.types).some(
    ({ kind }) => kind === "undefined" || kind === "unknown",
  );
}

function isEmpty({ operation, api }: WholeOperation): boolean {
  return alternativesOf(operation.res.shape, api.types).every(
    (one) => one.kind === "object" && one.fields.length === 0 && !one.rest,
  );
}

function sideOf({ operation, api: { types } }: WholeOperation): Side {
  const fields = fieldsOf(operation.req.shape, types);
  const inPath = parameterNames(operation.segments).map((name) => fieldForParameter(name, fields));
  return { types, inPath: inPath.filter((field): field is Field => field !== undefined) };
}

/** One more key, for the trace id, is no change to a client. */
function isSameEnvelope(old: WholeOperation, now: WholeOperation): boolean {
  const [before, after] = [envelopeOf(old.options.envelope), envelopeOf(now.options.envelope)];
  const keys = [
    "code",
    "message",
    "data",
    "details",
    "ok",
    "bare",
    "always200",
    ...(before.traceId ? (["traceId"] as const) : []),
  ] as const;
  return keys.every((key) => (before[key] || undefined) === (after[key] || undefined));
}
