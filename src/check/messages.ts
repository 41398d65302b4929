// What a Req and a Res may be, and whether each field of a Req has a place to travel in.
import type { Operation } from "../model/api.js";
import type { Diagnostics, Position } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { isInstalled } from "../model/paths.js";
import { fieldForParameter, fieldsFreeForPath } from "../model/route.js";
import { alternativesOf, type Field, fieldsOf, type Types, wireName } from "../model/shape.js";
import { didYouMean } from "../model/suggest.js";
import { isUsed, markUsed, type TagUses } from "../model/tag-uses.js";
import type { Visit } from "../model/walk.js";
import { isBodiless } from "../runtime/wire/endpoint.js";
import { parameterNames } from "../runtime/wire/pattern.js";

const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export function checkMessages(
  operation: Operation,
  hasSoundPath: boolean,
  types: Types,
  diagnostics: Diagnostics,
): void {
  const { req } = operation;
  // `Args | undefined` is how packages say that a call needs no argument.
  const alternatives = alternativesOf(req.shape, types).filter(({ kind }) => kind !== "undefined");
  if (alternatives.some(({ kind }) => kind === "unsupported")) return;
  if (alternatives.length === 0 || alternatives.some(({ kind }) => kind !== "object")) {
    diagnostics.add({
      code: "bad-operation",
      message: `${req.name} must be an object type, or a union of object types`,
      at: req.position,
      help: `put the value in a field; for no input, write \`export interface ${req.name} {}\``,
    });
    return;
  }

  const fields = fieldsOf(req.shape, types);
  if (hasSoundPath) checkPathFields(operation, fields, diagnostics);
  if (fields.some(({ notes }) => notes?.place)) {
    for (const field of fields) checkPlace(field, operation, diagnostics);
    checkPlacesAgree(fields, operation, diagnostics);
  }
  checkBodiless(operation, types, diagnostics);
}

function checkPathFields(
  { req, path, segments }: Operation,
  fields: readonly Field[],
  diagnostics: Diagnostics,
): void {
  const filled = new Set<string>();
  for (const name of parameterNames(segments)) {
    const field = fieldForParameter(name, fields);
    if (field && !filled.has(wireName(field)) && !/[/{}]/.test(wireName(field))) {
      filled.add(wireName(field));
      continue;
    }
    const free = fieldsFreeForPath(fields).map(wireName);
    diagnostics.add({
      code: "bad-route",
      message: `${req.name} has no field for the path parameter ${name}`,
      at: path.position,
      help:
        (field ? undefined : didYouMean(name, free)) ?? `add \`${name}: string\` to ${req.name}`,
    });
  }

  for (const field of fields) {
    const place = field.notes?.place;
    if (place?.value !== "path" || filled.has(wireName(field))) continue;
    diagnostics.add({
      code: "bad-route",
      message: `${req.name}.${field.key} is @in path, but ${path.value} has no parameter for it`,
      at: place.position,
      help: `add {${wireName(field)}} to the @path of ${req.name}`,
    });
  }
}

function checkPlace(field: Field, { req, methods }: Operation, diagnostics: Diagnostics): void {
  const place = field.notes?.place;
  const report = (problem: string, help: string): void =>
    diagnostics.add({
      code: "bad-tag",
      message: `${req.name}.${field.key} ${problem}`,
      at: place?.position,
      help,
    });

  if (place?.value === "body" && (methods[0] === "GET" || methods[0] === "HEAD")) {
    report(
      `is @in body, but fetch sends no body with ${methods[0]}`,
      "use another @method, or remove the tag",
    );
  }
  if (
    (place?.value === "header" || place?.value === "cookie") &&
    !HTTP_TOKEN.test(wireName(field))
  ) {
    report(
      `is named "${wireName(field)}", which no ${place.value} can be`,
      "give it a @name of ASCII letters, digits and -",
    );
  }
}

/** Fields of a union's members that share a name share a place, and headers ignore case. */
function checkPlacesAgree(
  fields: readonly Field[],
  { req }: Operation,
  diagnostics: Diagnostics,
): void {
  const placeOf = ({ notes }: Field): string | undefined => notes?.place?.value;
  const report = (
    message: string,
    field: Field,
    related: Position | undefined,
    help: string,
  ): void =>
    diagnostics.add({
      code: "name-clash",
      message,
      at: field.position ?? req.position,
      related,
      help,
    });

  for (const [name, [first, ...others]] of groupBy(fields, wireName)) {
    const rival = others.find(
      (other) => other.key === first.key && placeOf(other) !== placeOf(first),
    );
    if (rival) {
      report(
        `the members of ${req.name} put ${name} in different places`,
        rival,
        first.position,
        "give both the same @in",
      );
    }
  }
  const headers = fields.filter((field) => placeOf(field) === "header");
  for (const [name, [first, ...others]] of groupBy(headers, (field) =>
    wireName(field).toLowerCase(),
  )) {
    const rival = others.find((other) => wireName(other) !== wireName(first));
    if (rival) {
      report(
        `two fields of ${req.name} are the header ${name}`,
        rival,
        first.position,
        "give one another @name",
      );
    }
  }
}

function checkBodiless(
  { res, status, methods }: Operation,
  types: Types,
  diagnostics: Diagnostics,
): void {
  const byStatus = status !== undefined && isBodiless(status.value);
  if (!byStatus && methods[0] !== "HEAD") return;
  const isEmpty = alternativesOf(res.shape, types).every((shape) =>
    shape.kind === "object"
      ? shape.fields.length === 0 && !shape.rest
      : ["null", "undefined"].includes(shape.kind),
  );
  if (isEmpty) return;
  diagnostics.add({
    code: "bad-operation",
    message: `a ${byStatus ? status.value : "HEAD"} response has no body, so ${res.name} cannot be sent`,
    at: byStatus ? status.position : res.position,
    help: `make ${res.name} empty, or use another ${byStatus ? "@status" : "@method"}`,
  });
}

/**
 * A model's field may be in a path for one Req and inside a response for another, and that is fine.
 */
export function checkUnusedPlaces(
  visits: readonly Visit[],
  operations: readonly Operation[],
  types: Types,
  uses: TagUses,
): void {
  for (const { req } of operations) {
    for (const { notes } of fieldsOf(req.shape, types)) {
      if (notes?.place) markUsed(uses, notes.place.position);
    }
  }
  for (const { field } of visits) {
    const at = field?.notes?.place?.position;
    if (!at || isUsed(uses, at) || isInstalled(at.file)) continue;
    const help = "it counts on a Req's own fields; for a response header, call ctx.setHeader";
    uses.unused.push({ code: "ignored-tag", message: "@in has no effect here", at, help });
  }
}
