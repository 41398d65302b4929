// An operation's parameters and body.
import type { Operation } from "../../model/api.js";
import { listIn, tagNamed } from "../../model/candidate.js";
import { groupBy } from "../../model/group.js";
import { holdsFiles, placeOf } from "../../model/route.js";
import {
  alternativesOf,
  type Field,
  fieldsOf,
  objectOf,
  type ObjectShape,
  type Shape,
  type Types,
  unionOf,
  wireName,
} from "../../model/shape.js";
import { usualPlace } from "../../runtime/wire/endpoint.js";
import type { Place } from "../../runtime/wire/text.js";
import type { Describing } from "./describing.js";
import type { JsonSchema } from "./rule-keywords.js";

const JSON_TYPE = "application/json";
const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

/** `pathNames` gives what the document calls each field that is in the path. */
export function requestOf(
  operation: Operation,
  method: string,
  pathNames: ReadonlyMap<string, string>,
  describing: Describing,
): object {
  const { types, schemas } = describing;
  const alternatives = alternativesOf(operation.req.shape, types);
  const members = alternatives.filter((shape) => shape.kind === "object");
  const fields = fieldsOf(operation.req.shape, types);
  const takesBody = method !== "GET" && method !== "HEAD";
  /** Of the fields that are not in the body. */
  const places = new Map<Field, Place>();
  for (const field of fields) {
    const place = placeOf(field, fields, operation, method);
    if (place !== "body") places.set(field, place);
    // The server looks in the query for what a body does not have.
    else if (!takesBody) places.set(field, "query");
  }

  const outside = groupBy(
    fields.filter((field) => places.has(field)),
    wireName,
  );
  const parameters = [...outside].map(([name, twins]) => {
    const place = places.get(twins[0]) ?? "query";
    const isRequired =
      twins.length === members.length &&
      twins.every((field) => schemas.isRequired(field, "request"));
    return parameterOf(
      place === "path" ? (pathNames.get(name) ?? name) : name,
      place,
      isRequired,
      twins,
      describing,
    );
  });
  const hasRestInBody = usualPlace(method) === "body";
  const rests = members.flatMap(({ rest }) => (rest && !hasRestInBody ? objectOf([], rest) : []));
  if (rests.length > 0) {
    parameters.push({
      name: "others",
      in: "query",
      explode: true,
      schema: schemas.of(unionOf(rests), "request"),
    });
  }

  const inBody = members.map((member) =>
    objectOf(
      member.fields.filter((field) => !places.has(field)),
      hasRestInBody ? member.rest : undefined,
    ),
  );
  const hasBody = inBody.some((member) => member.fields.length > 0 || member.rest);
  const isWhole = parameters.length === 0 && members.length === alternatives.length;
  return {
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: hasBody
      ? bodyOf(operation, isWhole ? operation.req.shape : unionOf(inBody), inBody, describing)
      : undefined,
  };
}

function parameterOf(
  name: string,
  place: Place,
  isRequired: boolean,
  twins: readonly Field[],
  { types, schemas }: Describing,
): object {
  const each = [...new Set(twins)].map((field) => schemas.field(field, "request"));
  const { description, deprecated, ...first } = each[0] ?? {};
  const schema = each.length === 1 ? first : { anyOf: each };
  const isText = twins.every(({ shape }) => goesAsText(shape, place === "query", types));
  return {
    name,
    in: place,
    required: isRequired || place === "path" || undefined,
    description,
    deprecated,
    ...(isText ? { schema } : { content: { [JSON_TYPE]: { schema } } }),
  };
}

/** Otherwise it goes as JSON. A list can only where its key can be repeated: commas split nothing. */
function goesAsText(shape: Shape, repeats: boolean, types: Types): boolean {
  return alternativesOf(shape, types).every((one) =>
    one.kind === "list"
      ? repeats &&
        one.items.length === 0 &&
        one.rest !== undefined &&
        goesAsText(one.rest, false, types)
      : one.kind !== "object",
  );
}

function bodyOf(
  operation: Operation,
  shape: Shape,
  members: readonly ObjectShape[],
  describing: Describing,
): object {
  const { types, schemas } = describing;
  const fields = members.flatMap((member) => member.fields);
  const schema: JsonSchema = schemas.of(shape, "request");
  const mediaTypes = fields.some((field) => holdsFiles(field, types))
    ? [MULTIPART]
    : mediaTypesOf(operation, describing);
  return {
    required:
      members.every((member) =>
        member.fields.some((field) => schemas.isRequired(field, "request")),
      ) || undefined,
    content: Object.fromEntries(
      mediaTypes.map((type) => [
        type,
        { schema, encoding: type === JSON_TYPE ? undefined : encodingOf(fields, types) },
      ]),
    ),
  };
}

/** For a form, which of its fields go as JSON. */
function encodingOf(fields: readonly Field[], types: Types): object | undefined {
  const asJson = fields
    .filter((field) => !goesAsText(field.shape, true, types))
    .map((field) => [wireName(field), { contentType: JSON_TYPE }] as const);
  return asJson.length > 0 ? Object.fromEntries(asJson) : undefined;
}

function mediaTypesOf({ docs }: Operation, { diagnostics }: Describing): string[] {
  const tag = tagNamed(docs.req, "mime");
  if (!tag) return [JSON_TYPE];
  const readable = [JSON_TYPE, FORM, MULTIPART];
  const types = listIn(tag).filter((type) => readable.includes(type));
  if (types.length < listIn(tag).length) {
    const help = `a request's body is one of ${readable.join(", ")}`;
    diagnostics.add({
      code: "ignored-tag",
      message: "@mime has a type that the server cannot read",
      at: tag.position,
      help,
    });
  }
  return types.length > 0 ? types : [JSON_TYPE];
}
