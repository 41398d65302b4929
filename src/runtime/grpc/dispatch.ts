// One call from start to finish.
import { OverBudgetError } from "../bind/budget.js";
import type { Context, ContextHook, Logger } from "../context.js";
import { ApiError, Code } from "../errors.js";
import { forCaller } from "../for-caller.js";
import { GrpcStatus } from "../grpc-status.js";
import { intercept } from "../intercept.js";
import { logAccess } from "../logging.js";
import { TooManyFieldsError } from "../proto/field-budget.js";
import { takesMoreThan } from "../proto/message-memory.js";
import type { RpcHandler } from "../service.js";
import { statusOf } from "./failure.js";
import { RpcContext } from "./rpc-context.js";
import { type Rpc, toBuffer } from "./rpc.js";
import { ServerCall, type ServerStream } from "./server-call.js";
import type { Validator } from "./validate.js";

/**
 * Runs around a call, before its request is validated. `req` is the message, or an async iterable
 * of them, and `next` takes another in its place. `next` resolves with the response, or once the
 * last of a stream is sent. Whatever the interceptor returns replaces that.
 */
export type ServerInterceptor = (
  ctx: Context,
  req: unknown,
  next: (req?: unknown) => Promise<unknown>,
) => unknown;

export interface Target {
  readonly rpc: Rpc;
  readonly handler: RpcHandler;
  readonly validator: Validator;
  readonly fieldLimit: number;
  readonly valueMemoryLimit: number;
  readonly logger: Logger;
  readonly accessLog: boolean;
  readonly context: ContextHook | undefined;
  readonly interceptors: readonly ServerInterceptor[];
}

/** Never rejects. */
export async function dispatch(target: Target, stream: ServerStream): Promise<void> {
  const { rpc, logger, context, interceptors } = target;
  const call = new ServerCall(stream);
  const ctx = new RpcContext(rpc.operation, call, logger);
  const started = performance.now();
  let failure: ApiError | undefined;
  let cancelled = false;
  let running = 0;
  const passOn = async (index: number, req: unknown): Promise<unknown> => {
    const interceptor = interceptors[index];
    if (!interceptor) {
      running++;
      return handle(target, call, ctx, req).finally(() => running--);
    }
    return intercept(
      (next) => interceptor(ctx, req, next),
      (replaced: unknown = req) => passOn(index + 1, replaced),
    );
  };
  try {
    if (context) Object.assign(ctx, await context(ctx));
    const res = await passOn(
      0,
      rpc.reqStream ? requests(target, call) : await request(target, call),
    );
    if (!rpc.resStream) await call.send(toBuffer(rpc.res, res));
    call.end();
  } catch (error) {
    cancelled = ctx.signal.aborted;
    failure = forCaller(error, ctx);
    call.end(statusOf(failure));
  }
  if (target.accessLog) {
    const { grpcStatus = GrpcStatus.OK, code = Code.OK } = failure ?? {};
    logAccess(ctx, started, { grpcStatus: cancelled ? GrpcStatus.CANCELLED : grpcStatus, code });
  }
  // An interceptor may have answered without waiting for the handler.
  if (running > 0) call.abandon();
}

async function handle(
  target: Target,
  call: ServerCall,
  ctx: Context,
  req: unknown,
): Promise<unknown> {
  const { rpc, handler, validator } = target;
  const validate = (message: unknown): Promise<void> => validator.check(rpc.req.node, message, ctx);

  // A handler that catches the refusal of a message must not make the call a success.
  let refusal: { readonly error: unknown } | undefined;
  async function* validated(): AsyncGenerator {
    try {
      for await (const message of req as AsyncIterable<unknown>) {
        await validate(message);
        yield message;
      }
    } catch (error) {
      refusal = { error };
      throw error;
    }
  }

  if (!rpc.reqStream) await validate(req);
  const result = await handler(ctx, (rpc.reqStream ? validated() : req) as never);
  if (rpc.resStream) {
    for await (const message of result as AsyncIterable<unknown>) {
      if (refusal) break;
      await call.send(toBuffer(rpc.res, message));
    }
  }
  if (refusal) throw refusal.error;
  return rpc.resStream ? undefined : result;
}

async function* requests(target: Target, call: ServerCall): AsyncGenerator {
  for await (const bytes of call.receive()) yield decode(target, bytes);
  await call.confirmEnd();
}

async function request(target: Target, call: ServerCall): Promise<unknown> {
  const received: Buffer[] = [];
  for await (const bytes of call.receive()) if (received.push(bytes) > 1) break;
  const [only, another] = received;
  if (only && !another) return decode(target, only);
  throw new ApiError(Code.InvalidRequest, `${target.rpc.operation} takes exactly one message`);
}

function decode({ rpc, fieldLimit, valueMemoryLimit }: Target, bytes: Buffer): unknown {
  if (takesMoreThan(valueMemoryLimit, rpc.req.node, bytes)) {
    throw new OverBudgetError(valueMemoryLimit);
  }
  try {
    return rpc.req.decode(bytes, fieldLimit);
  } catch (error) {
    if (error instanceof TooManyFieldsError) {
      throw new ApiError(Code.InvalidRequest, error.message, { status: 413 });
    }
    throw new ApiError(Code.InvalidParameter, (error as Error).message);
  }
}
