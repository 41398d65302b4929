// Hey API generates a client from each fixture's OpenAPI document, and that client calls our server.
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import type { Route } from "../../src/runtime/route.js";
import { encode } from "../../src/runtime/wire/encode.js";
import type { Endpoint } from "../../src/runtime/wire/endpoint.js";
import { CASE_NAMES, loadCase } from "../support/cases.js";
import { emptyFolder } from "../support/project.js";
import { collect, endpointOf, listenWithoutRules, opened, SEED } from "../support/round-trip.js";
import { npmInstall, run } from "../support/shell.js";
import { valuesOf } from "../support/values.js";

const tools = emptyFolder();
beforeAll(
  () => npmInstall(tools, "--ignore-scripts", "@hey-api/openapi-ts@0.92.2", "typescript@5"),
  900_000,
);

/** Outside a body, only gfgen's own SDK knows how to send an empty value, a null or a line end. */
function isPlain(wire: any, { parameters, rest }: Endpoint) {
  const plain = (value: unknown): boolean =>
    typeof value === "object"
      ? value !== null && Object.keys(value).length > 0 && Object.values(value).every(plain)
      : typeof value !== "string" || /^[a-z][\w-]*$|^-?\d[\w.:-]*$/i.test(value);
  return Object.entries(wire).every(
    ([name, value]) => (parameters.get(name) ?? rest)?.place === "body" || plain(value),
  );
}

/** A request's fields, where the document puts them. */
function optionsFor(described: any, wire: any, { schema }: Endpoint) {
  const left = new Map(Object.entries(wire));
  const inPath = [...schema.path.matchAll(/\{(.*?)\}|\*(.*)/g)].map(
    ([, name, rest]) => name ?? rest,
  );
  const pathNames = [...described.path.matchAll(/\{(.*?)\}/g)].map(([, name]) => name);
  const options: any = { path: {}, query: {}, headers: {} };
  for (const { name, in: place, content } of described.parameters ?? []) {
    const field = place === "path" ? inPath[pathNames.indexOf(name)] : name;
    if (!left.has(field)) continue;
    // The generator leaves a parameter that has a media type to its caller.
    const value = content ? JSON.stringify(left.get(field)) : left.get(field);
    if (place === "cookie") {
      options.headers.cookie = `${options.headers.cookie ?? ""}${name}=${encodeURIComponent(String(value))};`;
    } else options[place === "header" ? "headers" : place][name] = value;
    left.delete(field);
  }
  if (described.requestBody) options.body = Object.fromEntries(left);
  else Object.assign(options.query, Object.fromEntries(left));
  return options;
}

test.each(CASE_NAMES.filter((name) => !/^(?:error|warning)-|proto-/.test(name)))(
  "%s",
  async (name) => {
    const { project, command } = loadCase(name);
    await project.gen(`${command} --openapi described.json`);
    run(
      tools,
      join(tools, "node_modules/.bin/openapi-ts"),
      "-i",
      project.path("described.json"),
      "-o",
      project.path("theirs"),
      "--silent",
      "--no-log-file",
    );
    const theirs = await project.import("theirs/sdk.gen.ts");
    const document = JSON.parse(project.read("described.json"));
    const operations = Object.entries<any>(document.paths).flatMap(([path, methods]) =>
      Object.entries<any>(methods).map(([method, one]) => ({ ...one, path, method })),
    );
    const { routes }: { routes: Route[] } = await project.import(
      Object.keys(project.files()).find((path) => path.endsWith("/routes.ts"))!,
    );

    let received: unknown;
    let answer: unknown;
    const { server } = await listenWithoutRules(
      routes,
      (ctx, req) => ((received = [ctx.operation, req]), answer),
    );
    const fold = (text: string) => text.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
    expect(routes).not.toEqual([]);
    for (const route of routes) {
      const endpoint = endpointOf(route);
      const id =
        route.operation === "order/v1/Create" && name === "openapi"
          ? "placeOrder"
          : route.operation;
      const described = operations.find(({ operationId }) => fold(operationId) === fold(id));
      const call = theirs[Object.keys(theirs).find((key) => fold(key) === fold(id))!];
      const wireOf = (req: unknown) => encode(endpoint.req, req, "", "send");
      const requests = valuesOf(endpoint.req).filter(
        (req) => Boolean(req) && isPlain(wireOf(req), endpoint),
      );
      const [[req, res]] = fc.sample(fc.tuple(requests, valuesOf(endpoint.res)), {
        seed: SEED,
        numRuns: 1,
      });

      answer =
        endpoint.reply === "events"
          ? (async function* () {
              yield res;
            })()
          : res;
      const reply = await call({
        baseUrl: server.url,
        throwOnError: true,
        sseMaxRetryAttempts: 1,
        ...optionsFor(described, wireOf(req), endpoint),
      });
      const events = reply.stream && (await collect(reply.stream));
      expect(await opened(received)).toEqual(await opened([route.operation, req]));
      expect(events ?? reply.response.status).toEqual(
        events ? [encode(endpoint.res, res, "", "throw")] : (endpoint.schema.status ?? 200),
      );
    }
  },
);
