// Sends random values through a project's SDK and server, and back.
import { deepStrictEqual } from "node:assert";
import { Readable } from "node:stream";
import fc from "fast-check";
import { linkEndpoint } from "../../src/runtime/wire/endpoint.js";
import { Linker } from "../../src/runtime/wire/link.js";
import { clientKey, methodName } from "../../src/model/names.js";
import type { Route } from "../../src/runtime/route.js";
import { listen, withHandler } from "./service.js";
import { valuesOf } from "./values.js";

export const SEED = Number(process.env.GFGEN_SEED ?? 20_240_229);

/** Random values would not pass the rules, which have tests of their own, as do guards. */
function withoutRules(value: any): any {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutRules);
  const entries = Object.entries(value).filter(
    ([key, item]) => !(["v", "security", "middleware"].includes(key) && Array.isArray(item)),
  );
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutRules(item)]));
}

/** Serves the routes with no rules, and with one handler for all. */
export function listenWithoutRules(
  routes: readonly Route[],
  handler: (ctx: any, req: any) => unknown,
) {
  return listen(
    routes.map((route) =>
      withHandler({ ...route, internal: withoutRules(route.internal) }, handler),
    ),
  );
}

export function endpointOf({ internal }: Route) {
  return linkEndpoint(internal.schema, new Linker(internal.types), internal.envelope);
}

/** With what is in its files, which `deepStrictEqual` does not look at. */
export async function opened(value: any, withName = true): Promise<unknown> {
  if (value instanceof ReadableStream) return new Response(value).arrayBuffer();
  if (value instanceof Blob) {
    return [withName && (value as File).name, value.type, await value.arrayBuffer()];
  }
  if (Array.isArray(value)) return Promise.all(value.map((item) => opened(item)));
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value).map(async ([key, item]) => [key, await opened(item)]);
  return Object.fromEntries(await Promise.all(entries));
}

export async function collect<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Returns the number of calls made. `hooks` are the SDK's. */
export async function roundTrip(
  routes: readonly Route[],
  sdk: any,
  numRuns: number,
  hooks?: object,
) {
  let received: unknown;
  let answer: unknown;
  const { server, logs } = await listenWithoutRules(routes, (ctx, req) => {
    received = [ctx.operation, req];
    return answer;
  });
  const client = sdk.createClient({ url: server.url, hooks });

  let calls = 0;
  for (const route of routes) {
    const { operation, internal } = route;
    const [name, version, ...module] = operation.split("/").reverse();
    const keys = [false, true].map((noV1) =>
      clientKey(module.toReversed().join("/"), version, noV1),
    );
    const call = client[keys.find((key) => Object.hasOwn(client, key))!][methodName(name)];
    const endpoint = endpointOf(route);
    const isEvents = endpoint.reply === "events";
    const property = fc.asyncProperty(
      valuesOf(endpoint.req).filter(Boolean),
      isEvents ? fc.array(valuesOf(endpoint.res), { maxLength: 3 }) : valuesOf(endpoint.res),
      async (req, res: any) => {
        const [sent, expected] = res instanceof ReadableStream ? res.tee() : [res, res];
        answer = isEvents ? Readable.from(sent) : sent;
        calls++;
        const reply = await (isEvents ? collect(call(req)) : call(req)).catch(
          (error: unknown) => logs.pop()?.err ?? error,
        );
        const withName = endpoint.reply === "file";
        deepStrictEqual(await opened(reply, withName), await opened(expected, withName));
        deepStrictEqual(await opened(received), await opened([operation, req]));
      },
    );
    await fc.assert(property, { seed: SEED, numRuns }).catch((error) => {
      throw new Error(
        `${operation} ${JSON.stringify(internal.schema, (_, item) => (typeof item === "bigint" ? `${item}n` : item)).slice(0, 1500)}\n${error.message}`,
        { cause: error.cause },
      );
    });
  }
  await server.close();
  return calls;
}
