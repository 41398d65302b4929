// Sends random values through a project's SDK and server, and back.
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { linkEndpoint } from "../../src/runtime/wire/endpoint.js";
import { Linker } from "../../src/runtime/wire/link.js";
import { clientKey, methodName } from "../../src/model/names.js";
import type { Route } from "../../src/runtime/route.js";
import { listen, withHandler } from "./service.js";
import { valuesOf } from "./values.js";

export const SEED = Number(process.env.GFGEN_SEED ?? 20_240_229);

/** Random values would not pass the rules, which have tests of their own. */
function withoutRules(value: any): any {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutRules);
  const entries = Object.entries(value).filter(
    ([key, item]) => !(key === "v" && Array.isArray(item)),
  );
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutRules(item)]));
}

/** Returns the number of calls made. */
export async function roundTrip(routes: readonly Route[], sdk: any, numRuns: number) {
  let received: unknown;
  let answer: unknown;
  const served = routes.map((route) =>
    withHandler({ ...route, internal: withoutRules(route.internal) }, (ctx, req) => {
      received = [ctx.operation, req];
      return answer;
    }),
  );
  const { server, logs } = await listen(served);
  const client = sdk.createClient({ url: server.url });

  let calls = 0;
  for (const { operation, internal } of routes) {
    const [name, version, ...module] = operation.split("/").reverse();
    const keys = [false, true].map((noV1) =>
      clientKey(module.toReversed().join("/"), version, noV1),
    );
    const call = client[keys.find((key) => Object.hasOwn(client, key))!][methodName(name)];
    const endpoint = linkEndpoint(internal.schema, new Linker(internal.types));
    const property = fc.asyncProperty(
      valuesOf(endpoint.req).filter(Boolean),
      valuesOf(endpoint.res),
      async (req, res) => {
        answer = res;
        calls++;
        const reply = await call(req).catch((error: unknown) => logs.pop()?.err ?? error);
        deepStrictEqual(reply, res);
        deepStrictEqual(received, [operation, req]);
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
