// An operation's responses, in their envelope.
import { type Operation, type OtherResponse, replyOf, successStatus } from "../../model/api.js";
import { extensionsIn, listIn, tagNamed } from "../../model/candidate.js";
import { groupBy } from "../../model/group.js";
import { pathProblem } from "../../model/path-problem.js";
import { alternativesOf, type Shape, typeWithId, unionOf } from "../../model/shape.js";
import { isBodiless } from "../../runtime/wire/endpoint.js";
import { type Envelope, envelopeOf } from "../../runtime/wire/envelope.js";
import { schemaRef } from "./described.js";
import type { Describing } from "./describing.js";
import type { JsonSchema } from "./rule-keywords.js";
import { extensionsOf } from "./schemas.js";

/** The name of both a schema and a response. Every type's has a dot. */
export const FAILURE = "Failure";

const TEXT = { type: "string" };
const ANY_FAILURE = { $ref: schemaRef(FAILURE) };

export function failureSchema(envelope: Envelope, data: JsonSchema = {}): JsonSchema {
  const detail = {
    type: "object",
    required: ["path", "rule", "message"],
    properties: { path: TEXT, rule: TEXT, message: TEXT },
  };
  return enveloped(envelope, { type: "integer" }, data, {
    [envelope.details]: { type: "array", items: detail },
  });
}

export function failureResponse(
  description = "A failure",
  schema: JsonSchema = ANY_FAILURE,
): object {
  return { description, content: { "application/json": { schema } } };
}

function enveloped(
  envelope: Envelope,
  code: JsonSchema,
  data: JsonSchema,
  more?: JsonSchema,
): JsonSchema {
  const always = { [envelope.code]: code, [envelope.message]: TEXT, [envelope.data]: data };
  if (envelope.traceId) always[envelope.traceId] = TEXT;
  return {
    type: "object",
    required: Object.keys(always),
    properties: more ? { ...always, ...more } : always,
  };
}

export function responsesOf(operation: Operation, method: string, describing: Describing): object {
  const { types, schemas, options } = describing;
  const { res, docs } = operation;
  const envelope = envelopeOf(options.envelope);
  const reply = replyOf(operation, types);
  const hidesFailures = envelope.always200 && reply === "json";
  const main = successStatus(operation, types, options.envelope) ?? 200;

  const failureOf = (declared: readonly OtherResponse[]): JsonSchema => {
    const shapes = declared.flatMap(({ shape }) => shape ?? []);
    return shapes.length > 0
      ? failureSchema(envelope, schemas.of(unionOf([...shapes, { kind: "null" }]), "response"))
      : ANY_FAILURE;
  };
  const contentFor = (status: number, shape: Shape): object | undefined => {
    if (isBodiless(status) || method === "HEAD") return undefined;
    if (reply !== "json") return streamContent(operation, describing);
    const data = schemas.of(shape, "response");
    const success = envelope.bare
      ? data
      : enveloped(envelope, { type: "integer", enum: [envelope.ok] }, data);
    const schema =
      hidesFailures && status === 200 ? { anyOf: [success, failureOf(failures)] } : success;
    return {
      "application/json": {
        schema,
        examples: status === main ? examplesOf(operation, describing) : undefined,
      },
    };
  };

  const failures = operation.responses.filter(({ status }) => status >= 400);
  const declared = groupBy(
    hidesFailures ? operation.responses.filter(({ status }) => status < 400) : operation.responses,
    ({ status }) => status,
  );
  const textOf = (list: readonly OtherResponse[] = []): string =>
    list
      .map(({ description }) => description)
      .filter(Boolean)
      .join("\n\n");
  const own = textOf(declared.get(main)) || typeWithId(types, res.shape.id).description || "OK";
  const hidden = hidesFailures ? textOf(failures) : "";
  const responses: Record<string, unknown> = {
    [main]: {
      description: hidden ? `${own}\n\nOr a failure: ${hidden.replaceAll("\n\n", " ")}` : own,
      content: contentFor(main, res.shape),
      ...extensionsOf(extensionsIn(docs.res)),
    },
  };
  for (const [status, list] of declared) {
    const description = textOf(list) || `Status ${status}`;
    responses[status] ??=
      status >= 400
        ? failureResponse(description, failureOf(list))
        : {
            description,
            content: contentFor(
              status,
              unionOf(list.map((one) => successShape(one, operation, describing))),
            ),
          };
  }
  if (hidesFailures) {
    responses[200] ??= failureResponse(textOf(failures) || undefined, failureOf(failures));
  } else responses["default"] = { $ref: `#/components/responses/${FAILURE}` };
  return responses;
}

/** The server sends every success as the Res, so another type can only narrow that. */
function successShape(
  { status, shape }: OtherResponse,
  { res }: Operation,
  { types, diagnostics }: Describing,
): Shape {
  const possible = alternativesOf(res.shape, types);
  if (!shape || alternativesOf(shape, types).every((one) => possible.includes(one))) {
    return shape ?? res.shape;
  }
  diagnostics.add({
    code: "ignored-tag",
    message: `the type of @response ${status} cannot be sent, since a success is always a ${res.name}`,
    at: res.position,
    help: `make ${res.name} a union that has it`,
  });
  return res.shape;
}

function streamContent(operation: Operation, { types, schemas }: Describing): object {
  const [shape = operation.res.shape] = alternativesOf(operation.res.shape, types);
  const tag = tagNamed(operation.docs.res, "mime");
  const mediaTypes =
    shape.kind === "events"
      ? ["text/event-stream"]
      : tag
        ? listIn(tag)
        : ["application/octet-stream"];
  return Object.fromEntries(
    mediaTypes.map((type) => [type, { schema: schemas.of(shape, "response") }]),
  );
}

/** As in GoFrame, those of a list are numbered. */
function examplesOf(
  { docs }: Operation,
  { examplesIn, diagnostics }: Describing,
): object | undefined {
  const mime = tagNamed(docs.res, "mime");
  if (mime && mime.value !== "application/json") {
    const help = "make the Res a Blob or a ReadableStream, to send anything but JSON";
    diagnostics.add({
      code: "ignored-tag",
      message: "@mime has no effect on this Res",
      at: mime.position,
      help,
    });
  }
  const tag = tagNamed(docs.res, "responseExample");
  const problem = tag && pathProblem(tag.value);
  if (problem) {
    const help = "give a JSON file's path";
    diagnostics.add({ code: "bad-tag", message: problem, at: tag.position, help });
    return undefined;
  }
  const examples = tag && examplesIn(tag);
  if (!examples) return undefined;
  const nameOf = (key: string): string =>
    Array.isArray(examples) ? `example ${Number(key) + 1}` : key;
  return Object.fromEntries(
    Object.entries(examples).map(([key, value]: [string, unknown]) => [nameOf(key), { value }]),
  );
}
