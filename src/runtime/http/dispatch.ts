// One request from start to finish, with nothing of any web framework.
import { bind } from "../bind/binder.js";
import type { Context, ContextHook, Logger } from "../context.js";
import { ApiError, Code } from "../errors.js";
import { forCaller } from "../for-caller.js";
import type { Route } from "../route.js";
import { splitOnce } from "../rules/spec.js";
import { continueTrace } from "../trace.js";
import { encode } from "../wire/encode.js";
import { TooDeepError } from "../wire/json.js";
import { readBody } from "./body.js";
import { failure, success } from "./envelope.js";
import { headerOf, type HttpRequest, type HttpResponse } from "./exchange.js";
import { gather, type Sent } from "./gather.js";
import { prepareRoutes, type Target } from "./prepare.js";
import { RequestContext, type ResponseDraft } from "./request-context.js";

export interface DispatchOptions {
  readonly routes: readonly Route[];
  readonly bodyLimit: number;
  readonly logger: Logger;
  readonly context: ContextHook | undefined;
}

/** The function it returns never rejects. */
export function createDispatcher(
  options: DispatchOptions,
): (request: HttpRequest) => Promise<HttpResponse> {
  const { logger, bodyLimit, context } = options;
  const router = prepareRoutes(options.routes);

  return async (request) => {
    const trace = continueTrace(headerOf(request, "traceparent"));
    const headers = { "trace-id": trace.traceId };
    const [path, query] = splitOnce(request.url, "?");
    const match = router.find(request.method, path);
    if (!match) return failure(new ApiError(Code.NotFound), headers);

    const { target, values: pathValues } = match;
    const { operation, internal } = target.route;
    const draft: ResponseDraft = { status: internal.schema.status ?? 200, headers };
    const ctx = new RequestContext({ operation, request, trace, draft, logger });
    try {
      if (context) Object.assign(ctx, await context(ctx));
      const body = await readBody(request, bodyLimit);
      const req = await validRequest(target, { request, pathValues, query, body }, ctx);
      const res = await internal.handler(ctx, req as never);
      return success(draft.status, headers, encodeResult(target, res));
    } catch (error) {
      const tooDeep =
        error instanceof TooDeepError && new ApiError(Code.InvalidParameter, error.message);
      return failure(tooDeep || forCaller(error, ctx), headers);
    }
  };
}

async function validRequest(
  { endpoint, rulebook }: Target,
  sent: Sent,
  ctx: Context,
): Promise<unknown> {
  const { value, report } = bind(endpoint.req, gather(endpoint, sent), "request", rulebook);
  if (!report.clean) await report.refuseIfFailed(ctx);
  return value;
}

function encodeResult({ endpoint }: Target, res: unknown): unknown {
  const result = endpoint.res.kind === "object" ? (res ?? {}) : res;
  return encode(endpoint.res, result, `${endpoint.schema.name}Res`, "throw");
}
