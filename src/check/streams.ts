// Files, downloads and events do not fit inside JSON, so each has its own place.
import { type Message, type Operation, replyOf } from "../model/api.js";
import { listIn, tagNamed } from "../model/candidate.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { isInstalled } from "../model/paths.js";
import { holdsFiles, placeOf } from "../model/route.js";
import { alternativesOf, fieldsOf, objectOf, type Shape, type Types } from "../model/shape.js";
import { positionsOf, trailOf, type Visit, walkShapes } from "../model/walk.js";

const FOR_FILES =
  "it can be a Req's own field, alone or as an array, or else a whole Res; inside JSON, use Uint8Array";

const ADVICE: Partial<Record<Shape["kind"], readonly [what: string, help: string]>> = {
  file: ["a File", FOR_FILES],
  blob: ["a Blob", FOR_FILES],
  stream: ["a ReadableStream", "it can only be a whole Res: `export type GetRes = ReadableStream`"],
  events: [
    "an AsyncIterable",
    "it can only be a whole Res: `export type WatchRes = AsyncIterable<Event>`",
  ],
};

const MEDIA_TYPE = /^[\w.+*-]+\/[\w.+*-]+(?: *;[ -~]*)?$/;

export function checkStreams(
  everything: readonly Visit[],
  operations: readonly Operation[],
  types: Types,
  diagnostics: Diagnostics,
): void {
  if (!everything.some(({ shape }) => ADVICE[shape.kind])) return;
  for (const operation of operations) {
    const { req, res, responses } = operation;
    const reply = replyOf(operation, types);
    const inReq = alternativesOf(req.shape, types).map((shape) =>
      shape.kind === "object"
        ? objectOf(
            shape.fields.filter((field) => !holdsFiles(field, types)),
            shape.rest,
          )
        : shape,
    );
    const inRes = alternativesOf(res.shape, types).flatMap((shape) => {
      if (reply === "json") return shape;
      return shape.kind === "events" ? shape.item : [];
    });
    reportMisplaced(inReq, req, types, diagnostics);
    reportMisplaced(
      [...inRes, ...responses.flatMap(({ shape }) => shape ?? [])],
      res,
      types,
      diagnostics,
    );
    checkFilesAreInBody(operation, types, diagnostics);
    if (reply === "download") checkMediaTypes(operation, diagnostics);
  }
}

function reportMisplaced(
  roots: readonly Shape[],
  message: Message,
  types: Types,
  diagnostics: Diagnostics,
): void {
  for (const visit of walkShapes(roots, types)) {
    const [what, help] = ADVICE[visit.shape.kind] ?? [];
    if (!what) continue;
    const keys = trailOf(visit).flatMap(({ field }) => field?.key ?? []);
    diagnostics.add({
      code: "unsupported-type",
      message: `${[message.name, ...keys].join(".")} has ${what} where one cannot travel`,
      at:
        positionsOf(visit, types).find((position) => !isInstalled(position.file)) ??
        message.position,
      help,
    });
  }
}

function checkFilesAreInBody(operation: Operation, types: Types, diagnostics: Diagnostics): void {
  const { req, methods } = operation;
  const fields = fieldsOf(req.shape, types);
  for (const field of fields.filter((one) => holdsFiles(one, types))) {
    const place = placeOf(field, fields, operation, methods[0]);
    if (place === "body") continue;
    diagnostics.add({
      code: "bad-operation",
      message: `${req.name}.${field.key} is a file, and would have to travel in the ${place}`,
      at: field.position ?? req.position,
      help:
        place === "query" && !field.notes?.place
          ? "add `@method post` to the Req"
          : "leave it to the body",
    });
  }
}

function checkMediaTypes({ docs }: Operation, diagnostics: Diagnostics): void {
  const tag = tagNamed(docs.res, "mime");
  if (!tag || listIn(tag).every((type) => MEDIA_TYPE.test(type))) return;
  const help = "write one such as `@mime application/pdf`, and put any description before the tags";
  diagnostics.add({ code: "bad-tag", message: "@mime takes a media type", at: tag.position, help });
}
