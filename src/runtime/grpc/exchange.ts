// One call as the client makes it: messages out, messages in, and at last a status.
import { once } from "node:events";
import type { ClientDuplexStream, Metadata, StatusObject } from "@grpc/grpc-js";
import { Code } from "../errors.js";
import { UpstreamError } from "../for-caller.js";
import { GrpcStatus } from "../grpc-status.js";
import { LONGEST_TIMER, NoAnswer, unlessAborted, within } from "../timer.js";
import type { MetadataValues, OwnCallOptions } from "./call-options.js";
import { cancelWithoutEnding } from "./cancel.js";
import type { Connection } from "./connection.js";
import { errorOf } from "./failure.js";
import { fromMetadata, toMetadata } from "./metadata.js";
import { readAhead } from "./read-ahead.js";
import { asIs, type Rpc, toBuffer } from "./rpc.js";

/** A call that is about to be made. An interceptor may change it. */
export interface OutgoingCall {
  /** As `account.v1.Account/UserLogin`. */
  readonly operation: string;
  /** The message, or an iterable of them. */
  req: unknown;
  /** With keys in lower case. */
  metadata: { -readonly [Key in keyof MetadataValues]: MetadataValues[Key] };
  timeout: number | undefined;
}

type Stream = ClientDuplexStream<Buffer, Buffer>;

/** Yields the responses. Leaving it early cancels the call, as does what it adds to `cancels`. */
export async function* exchange(
  connection: Connection,
  rpc: Rpc,
  { req, metadata, timeout }: OutgoingCall,
  { signal, onHeaders, onTrailers }: OwnCallOptions,
  cancels: Set<() => void>,
): AsyncGenerator {
  signal?.throwIfAborted();
  const only = rpc.reqStream ? undefined : toBuffer(rpc.req, req);
  const deadline = timeout && timeout <= LONGEST_TIMER ? Date.now() + timeout : Infinity;
  const lookUp = connection.lookUp();
  if (lookUp) await waitFor(lookUp, deadline, signal, cancels);
  const path = `/${rpc.operation}`;
  const stream = connection.channel.makeBidiStreamRequest(path, asIs, asIs, toMetadata(metadata), {
    deadline,
  });

  const cancel = (): void => (stream.writableEnded ? stream.cancel() : cancelWithoutEnding(stream));

  cancels.add(cancel);

  // What goes wrong on this side is the reason that the call fails, whatever status follows.
  let failure: { readonly reason: unknown } | undefined;
  const fail = (reason: unknown): void => {
    failure ??= { reason };
    cancel();
  };
  const onAbort = (): void => fail(signal?.reason);
  signal?.addEventListener("abort", onAbort);
  // Just ahead of grpc-js's own timer, which would cancel in its own way.
  const timer =
    rpc.reqStream && deadline < Infinity
      ? setTimeout(() => fail(pastDeadline()), Math.max(deadline - Date.now() - 2, 0))
      : undefined;
  const status = new Promise<StatusObject>((resolve) => stream.once("status", resolve));
  // Its error is only its status in another form.
  stream.on("error", () => {});
  stream.once("metadata", (headers: Metadata) => {
    try {
      onHeaders?.(fromMetadata(headers));
    } catch (error) {
      fail(error);
    }
  });
  if (only) stream.end(only);
  else sendAll(stream, rpc, req as AsyncIterable<unknown>).catch(fail);

  try {
    for await (const bytes of readAhead(stream)) {
      if (failure) break;
      yield decode(rpc, bytes);
    }
    if (failure) throw failure.reason;
    const ending = await status;
    onTrailers?.(fromMetadata(ending.metadata));
    if (Number(ending.code) !== GrpcStatus.OK) throw errorOf(ending);
  } finally {
    signal?.removeEventListener("abort", onAbort);
    clearTimeout(timer);
    cancels.delete(cancel);
    cancel();
  }
}

/** Within the limits of the call that waits for it. */
async function waitFor(
  lookUp: Promise<void>,
  deadline: number,
  signal: AbortSignal | undefined,
  cancels: Set<() => void>,
): Promise<void> {
  const abandoned = new AbortController();
  cancels.add(() => abandoned.abort());
  const left = Math.min(deadline - Date.now(), LONGEST_TIMER);
  await within(left, unlessAborted(signal, lookUp)).catch((error: unknown) => {
    throw error instanceof NoAnswer ? pastDeadline() : error;
  });
  signal?.throwIfAborted();
  abandoned.signal.throwIfAborted();
}

/** Takes the next message only when the server has room for it, and none once the call is over. */
async function sendAll(stream: Stream, rpc: Rpc, messages: AsyncIterable<unknown>): Promise<void> {
  const over = new AbortController();
  stream.once("status", () => over.abort());
  for await (const message of messages) {
    if (!over.signal.aborted && !stream.write(toBuffer(rpc.req, message))) {
      await once(stream, "drain", { signal: over.signal }).catch(() => {});
    }
    if (over.signal.aborted) return;
  }
  if (!over.signal.aborted) stream.end();
}

function pastDeadline(): UpstreamError {
  const grpcStatus = GrpcStatus.DEADLINE_EXCEEDED;
  return new UpstreamError(Code.OperationFailed, "Deadline exceeded", { grpcStatus });
}

function decode({ res }: Rpc, bytes: Buffer): unknown {
  try {
    return res.decode(bytes);
  } catch (error) {
    throw new UpstreamError(Code.InternalError, (error as Error).message);
  }
}
