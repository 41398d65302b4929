// An operation made ready for use: its types linked, and each request field given its place.
import { type Envelope, envelopeOf } from "./envelope.js";
import { type Linker, membersOf, type Node, unionOf } from "./link.js";
import { parameterNames, parsePattern, type Segment } from "./pattern.js";
import type { Binary, EnvelopeSchema, OperationSchema } from "./table.js";
import { type Place, PLACES } from "./text.js";

/** A key that the SDK gives its `fetch` when the call has a timeout, so that a default gives way. */
export const OWN_TIMEOUT: unique symbol = Symbol.for("gfgen.ownTimeout");

export interface Parameter {
  readonly node: Node;
  readonly place: Place;
}

export interface Endpoint {
  readonly schema: OperationSchema;
  readonly segments: readonly Segment[];
  readonly req: Node;
  readonly res: Node;
  /** The request's fields by wire name. For a union, those of all its members. */
  readonly parameters: ReadonlyMap<string, Parameter>;
  /** Any other key, if the request has an index signature. */
  readonly rest: Parameter | undefined;
  /** The names of the fields that hold files, which make the request multipart. */
  readonly files: ReadonlySet<string>;
  readonly reply: "json" | "events" | Binary;
  /** By status, the type of a failure's `data`. */
  readonly failures: ReadonlyMap<number, Node>;
  readonly envelope: Envelope;
}

export function linkEndpoint(
  schema: OperationSchema,
  linker: Linker,
  envelope?: EnvelopeSchema,
): Endpoint {
  const segments = parsePattern(schema.path);
  const req = linker.link(schema.req);
  const objects = membersOf(req).flatMap((member) => (member.kind === "object" ? [member] : []));

  const usual = usualPlace(schema.methods[0]);
  const given = { ...schema, path: parameterNames(segments) };

  const parameters = new Map<string, Parameter>();
  for (const { name, node } of objects.flatMap((object) => object.fields)) {
    const other = parameters.get(name)?.node;
    const place = PLACES.find((one) => given[one]?.includes(name)) ?? usual;
    parameters.set(name, { node: other ? unionOf([other, node]) : node, place });
  }

  const rests = objects.flatMap((object) => object.rest ?? []);
  const rest = rests.length > 0 ? { node: unionOf(rests), place: usual } : undefined;
  const res = linker.link(schema.res);
  const failures = Object.entries(schema.failures ?? {});
  return {
    schema,
    segments,
    req,
    res,
    parameters,
    rest,
    files: new Set([...parameters].flatMap(([name, { node }]) => (holdsFiles(node) ? [name] : []))),
    reply: schema.events ? "events" : isBinary(res.kind) ? res.kind : "json",
    failures: new Map(failures.map(([status, data]) => [Number(status), linker.link(data)])),
    envelope: envelopeOf(envelope),
  };
}

export function isBinary(kind: string): kind is Binary {
  return kind === "file" || kind === "blob" || kind === "stream";
}

function holdsFiles(node: Node): boolean {
  return membersOf(node)
    .flatMap((member) => (member.kind === "list" && member.rest ? member.rest : member))
    .some(({ kind }) => isBinary(kind));
}

export function usualPlace(method: string): Place {
  return method === "GET" || method === "HEAD" || method === "DELETE" ? "query" : "body";
}

/** Whether HTTP forbids a body in a response with this status. */
export function isBodiless(status: number): boolean {
  return status === 204 || status === 205 || status === 304;
}
