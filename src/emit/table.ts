// A version's operations as the table that the runtime, or the SDK's client, compiles.
import {
  downloadTypesOf,
  type Module,
  type Operation,
  replyOf,
  successStatus,
  type Version,
} from "../model/api.js";
import { methodName } from "../model/names.js";
import { fieldForParameter } from "../model/route.js";
import { schemaOf, schemaOfType, type SchemaStyle } from "../model/schema.js";
import {
  type Field,
  fieldsOf,
  type Shape,
  typeWithId,
  type Types,
  wireName,
} from "../model/shape.js";
import type { Part, Segment } from "../runtime/wire/pattern.js";
import type { EnvelopeSchema, OperationSchema } from "../runtime/wire/table.js";
import type { Place } from "../runtime/wire/text.js";
import { printValue, printValueKey } from "./code/print.js";
import { takeName } from "./code/take-name.js";
import type { EmitContext } from "./context.js";
import { reachedTypes } from "./type-names.js";

export function printTable(
  module: Module,
  version: Version,
  { api: { types }, options: { envelope } }: EmitContext,
  side: "server" | "client",
): string {
  const names = typeNamesOf(version, types);
  const style: SchemaStyle = {
    follow: (id) => names.get(id) ?? typeWithId(types, id),
    withRules: side === "server",
  };
  const named = [...names].map(([id, name]) =>
    entry(name, schemaOfType(typeWithId(types, id), style)),
  );
  const operations = version.operations.map((one) =>
    entry(methodName(one.name), operationSchema(one, types, style, envelope)),
  );
  return [
    "{",
    `id: ${printValue(`${module.path}/${version.name}`)},`,
    ...(envelope ? [entry("envelope", envelope)] : []),
    ...(named.length > 0 ? ["types: {", ...named, "},"] : []),
    "operations: {",
    ...operations,
    "},",
    "}",
  ].join("\n");
}

/** The server's table and the client's have the same. */
const namesByVersion = new WeakMap<Version, ReadonlyMap<string, string>>();

/** By id. A Req, a Res or a computed type that is used once has none, and is written where it is used. */
function typeNamesOf(version: Version, types: Types): ReadonlyMap<string, string> {
  const known = namesByVersion.get(version);
  if (known) return known;
  const roots: Shape[] = [];
  for (const one of version.operations) {
    roots.push(one.req.shape, one.res.shape, ...failuresOf(one).map(([, shape]) => shape));
  }
  const rootIds = new Set(roots.map((root) => root.kind === "ref" && root.id));
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const { id, name, declared, shared } of reachedTypes(roots, types)) {
    if (shared || (declared && !rootIds.has(id))) names.set(id, takeName([name], taken));
  }
  namesByVersion.set(version, names);
  return names;
}

function entry(key: string, value: unknown): string {
  return `${printValueKey(key)}: ${printValue(value)},`;
}

function failuresOf({ responses }: Operation): (readonly [status: number, data: Shape])[] {
  return responses.flatMap(({ status, shape }) =>
    shape && status >= 400 ? [[status, shape] as const] : [],
  );
}

export function operationSchema(
  operation: Operation,
  types: Types,
  style: SchemaStyle,
  envelope: EnvelopeSchema | undefined,
): OperationSchema {
  const reply = replyOf(operation, types);
  const failures = failuresOf(operation).map(
    ([status, shape]) => [status, schemaOf(shape, style)] as const,
  );
  const fields = fieldsOf(operation.req.shape, types);
  const placed = fields.filter(({ notes }) => notes?.place);
  const namesIn = (place: Place): string[] | undefined =>
    ifAny(placed.filter(({ notes }) => notes?.place?.value === place).map(wireName));
  return {
    name: operation.name,
    methods: operation.methods,
    path: pathWithWireNames(operation.segments, fields),
    status: successStatus(operation, types, envelope),
    query: namesIn("query"),
    header: namesIn("header"),
    cookie: namesIn("cookie"),
    body: namesIn("body"),
    security: style.withRules ? ifAny(operation.security) : undefined,
    middleware: style.withRules ? ifAny(operation.middleware) : undefined,
    req: schemaOf(operation.req.shape, style),
    res: schemaOf(operation.res.shape, style),
    events: reply === "events" || undefined,
    mime: reply === "download" ? downloadTypesOf(operation)[0] : undefined,
    failures: failures.length > 0 ? Object.fromEntries(failures) : undefined,
  };
}

function ifAny(names: readonly string[]): string[] | undefined {
  return names.length > 0 ? [...new Set(names)] : undefined;
}

/** `/user/:user_id` becomes `/user/{userId}`, so that the runtime need not match names loosely. */
function pathWithWireNames(segments: readonly Segment[], fields: readonly Field[]): string {
  const spell = (part: Part): string => {
    if (part.kind === "text") return part.text;
    const field = fieldForParameter(part.name, fields);
    const name = field ? wireName(field) : part.name;
    return part.kind === "rest" ? `*${name}` : `{${name}}`;
  };
  return `/${segments.map((segment) => segment.map(spell).join("")).join("/")}`;
}
