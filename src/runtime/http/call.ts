// One request for an operation, from its context to its response.
import { bind } from "../bind/binder.js";
import { Budget } from "../bind/budget.js";
import type { Context, ContextHook } from "../context.js";
import { ApiError, Code } from "../errors.js";
import { forCaller } from "../for-caller.js";
import { splitOnce } from "../rules/spec.js";
import { GAVE_UP } from "../shortcuts/code.js";
import { encode } from "../wire/encode.js";
import { isBodiless } from "../wire/endpoint.js";
import { type Envelope, envelopeOf } from "../wire/envelope.js";
import { stringifyJson, TooDeepError } from "../wire/json.js";
import { type Body, readBody } from "./body.js";
import { downloadOf } from "./download.js";
import { failureBody, JSON_TYPE } from "./envelope.js";
import { eventsOf } from "./events.js";
import { type HttpResponse, withoutContent } from "./exchange.js";
import { gather, type Sent } from "./gather.js";
import type { Limits } from "./limits.js";
import type { Target } from "./prepare.js";
import type { Exchange } from "./request-context.js";

/** Never rejects. */
export async function call(
  target: Target,
  exchange: Exchange,
  pathValues: Sent["pathValues"],
  { context, limits }: { readonly context: ContextHook | undefined; readonly limits: Limits },
): Promise<HttpResponse> {
  const { endpoint, guard } = target;
  const { request, ctx } = exchange;

  exchange.status = endpoint.schema.status ?? 200;
  try {
    if (context) Object.assign(ctx, await context(ctx));
    const res = await (guard
      ? guard(ctx, async () =>
          handle(target, exchange, pathValues, limits, await readBody(request, endpoint, limits)),
        )
      : handle(target, exchange, pathValues, limits, await readBody(request, endpoint, limits)));
    return endpoint.reply === "json"
      ? jsonResponse(target, exchange, res)
      : await streamResponse(target, exchange, res);
  } catch (error) {
    const body = stringifyJson(failed(error, target, exchange, endpoint.envelope));
    // Whoever expects a stream could not tell a failure from one but by its status.
    const isHidden = endpoint.envelope.always200 && endpoint.reply === "json";
    return failureResponse(isHidden ? 200 : (exchange.error?.status ?? 500), exchange, body);
  }
}

function handle(
  target: Target,
  { request, ctx }: Exchange,
  pathValues: Sent["pathValues"],
  { valueMemoryLimit }: Limits,
  body: Body | undefined,
): unknown {
  const { route, endpoint, rulebook, shortcuts, isAllInBody } = target;
  const { handler } = route.internal;
  const query = splitOnce(request.url, "?")[1];
  const budget = body?.budget ?? new Budget(query.length, valueMemoryLimit);
  const sent = { request, pathValues, query, body, budget };
  const json = isAllInBody && query === "" && body && "json" in body ? body.json : undefined;
  const wire = json ?? gather(endpoint, sent);
  const { spent } = budget;
  const req = shortcuts.bind(wire, budget);
  if (req !== GAVE_UP) return handler(ctx, req as never);

  budget.rewind(spent);
  // Gathering would put loosely spelled names right, and beside an index signature there are none.
  const gathered = json && !endpoint.rest ? gather(endpoint, sent) : wire;
  const { value, report } = bind(endpoint.req, gathered, "request", rulebook, budget);
  return report.refuseIfFailed(ctx).then(() => handler(ctx, value as never));
}

export function failureResponse(status: number, { headers }: Exchange, body: string): HttpResponse {
  return { status, headers: { ...withoutContent(headers), "content-type": JSON_TYPE }, body };
}

function jsonResponse(
  { endpoint, shortcuts, wrap }: Target,
  { status, headers, ctx }: Exchange,
  res: unknown,
): HttpResponse {
  const result = endpoint.res.kind === "object" ? (res ?? {}) : res;
  let data = shortcuts.write(result);
  if (data === GAVE_UP) {
    // Where it is `unknown`, the result may be a function, of which JSON has no text.
    data = stringifyJson([
      encode(endpoint.res, result, `${endpoint.schema.name}Res`, "throw"),
    ]).slice(1, -1);
  }
  if (isBodiless(status)) return { status, headers, body: undefined };
  const body = wrap(data, ctx.traceId);
  headers["content-type"] ??= JSON_TYPE;
  return { status, headers, body };
}

async function streamResponse(
  target: Target,
  exchange: Exchange,
  res: unknown,
): Promise<HttpResponse> {
  const { endpoint } = target;
  const { headers, request } = exchange;
  const describe = (error: unknown): object => ({
    ...failed(error, target, exchange, envelopeOf(undefined)),
    status: exchange.error?.status,
  });
  const body = await (endpoint.reply === "events" ? eventsOf : downloadOf)(
    res,
    endpoint,
    exchange,
    describe,
  );
  const { status } = exchange;
  if (isBodiless(status) || request.method === "HEAD") {
    body.destroy();
    return {
      status,
      headers: isBodiless(status) ? withoutContent(headers) : { ...headers },
      body: undefined,
    };
  }
  // The caller may have gone already, and a framework need not notice.
  request.onAbort(() => body.destroy());
  return { status, headers: { ...headers }, body: body.on("error", () => {}) };
}

/** Notes and logs a failure. Returns what the caller is told. */
function failed(
  error: unknown,
  { endpoint }: Target,
  exchange: Exchange,
  envelope: Envelope,
): object {
  const { ctx } = exchange;
  const tell = (thrown: unknown): object => {
    exchange.error = asApiError(thrown, ctx);
    const body = failureBody(envelope, exchange.error, ctx.traceId, endpoint);
    // An app's own details may hold what JSON cannot.
    stringifyJson(body);
    return body;
  };
  try {
    return tell(error);
  } catch (unsendable) {
    return tell(unsendable);
  }
}

function asApiError(error: unknown, ctx: Context): ApiError {
  return error instanceof TooDeepError
    ? new ApiError(Code.InvalidParameter, error.message)
    : forCaller(error, ctx);
}
