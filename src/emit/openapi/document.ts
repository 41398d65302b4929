// Puts the modules' entries together as an OpenAPI 3.1 document.
import type { Diagnostics } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group.js";
import { NOTICE, NOTICE_KEY } from "../../model/header.js";
import type { JsonObject, OpenApiOptions } from "../../model/options.js";
import type { Envelope } from "../../runtime/wire/envelope.js";
import {
  componentName,
  ENTRY_DEPTH,
  type DescribedModule,
  type DescribedOperation,
} from "./described.js";
import { mergeSchemas } from "./merge-schemas.js";
import { Printed, type Printer } from "./printer.js";
import { FAILURE, failureResponse, failureSchema } from "./responses.js";

export function printDocument(
  described: readonly DescribedModule[],
  { info, servers, securitySchemes }: OpenApiOptions,
  envelope: Envelope,
  printer: Printer,
  diagnostics: Diagnostics,
): string {
  const schemas = new Map([
    [FAILURE, printer.entry(FAILURE, failureSchema(envelope), ENTRY_DEPTH)],
  ]);
  const all = mergeSchemas(described, schemas, printer).flatMap((module) => module.operations);
  // Of two that claim a route, which has had its warning, the first is described.
  const routes = groupBy(all, ({ method, path }) => `${method} ${path}`);
  const operations = [...routes.values()].map(
    (rivals) => rivals.find(({ givesWay }) => !givesWay) ?? rivals[0],
  );
  checkIds(operations, diagnostics);
  checkTemplates(operations, diagnostics);

  const paths = [...groupBy(operations, ({ path }) => path)].map(([path, methods]) =>
    printer.entry(path, new Printed(methods.map(({ entry }) => entry)), ENTRY_DEPTH - 1),
  );
  return printer.document({
    [NOTICE_KEY]: NOTICE,
    openapi: "3.1.0",
    info: { title: "API", version: "1.0.0", ...info },
    servers: servers.length > 0 ? servers : undefined,
    paths: new Printed(paths),
    components: {
      schemas: new Printed([...schemas.values()]),
      responses: { [FAILURE]: failureResponse() },
      securitySchemes: schemesOf(described, securitySchemes, diagnostics),
    },
  });
}

function checkIds(operations: readonly DescribedOperation[], diagnostics: Diagnostics): void {
  for (const [id, [first, second]] of groupBy(operations, (one) => one.id)) {
    if (!second) continue;
    diagnostics.add({
      code: "name-clash",
      message: `${first.method} ${first.path} and ${second.method} ${second.path} both have the operationId ${id}`,
      at: second.idAt ?? first.idAt,
      help: "give one of them another @operationId",
    });
  }
}

/** Within a module they have been made one. */
function checkTemplates(operations: readonly DescribedOperation[], diagnostics: Diagnostics): void {
  const templated = operations.filter(({ pathAt }) => pathAt);
  for (const [first, ...others] of groupBy(templated, ({ path }) =>
    path.replace(/\{.*?\}/g, "{}"),
  ).values()) {
    const rival = others.find(({ path }) => path !== first.path);
    if (!rival) continue;
    diagnostics.add({
      code: "shared-route",
      message: `OpenAPI takes ${first.path} and ${rival.path} for one path`,
      at: rival.pathAt,
      related: first.pathAt,
      help: "give their parameters the same names",
    });
  }
}

function schemesOf(
  described: readonly DescribedModule[],
  configured: JsonObject,
  diagnostics: Diagnostics,
): JsonObject | undefined {
  const schemes = new Map(Object.entries(configured));
  for (const [name, at] of described.flatMap((module) => module.schemes)) {
    if (schemes.has(name)) continue;
    const scheme = /basic/i.test(name) ? "basic" : /bearer|jwt/i.test(name) && "bearer";
    schemes.set(
      name,
      scheme ? { type: "http", scheme } : { type: "apiKey", in: "header", name: "Authorization" },
    );
    if (scheme) continue;
    diagnostics.add({
      code: "unknown-scheme",
      message: `the config does not say what ${name} is, so it is described as an Authorization header`,
      at,
      help: `add it to securitySchemes, as in \`${name}: { type: apiKey, in: header, name: X-Key }\``,
    });
  }
  return schemes.size > 0
    ? Object.fromEntries([...schemes].map(([name, scheme]) => [componentName(name), scheme]))
    : undefined;
}
