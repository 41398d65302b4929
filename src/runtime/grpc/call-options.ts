/** Keys are in any case. The value of one that ends in `-bin` is base64. */
export type MetadataValues = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Keys are in lower case, and several values for one are joined by commas. */
export type ReceivedMetadata = Record<string, string>;

export interface OwnCallOptions {
  /** Cancels the call, which then fails with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds from now to the call's deadline, which the server is told. 0 is no limit. */
  timeout?: number | undefined;
  metadata?: MetadataValues | undefined;
  traceparent?: string | undefined;
  onHeaders?: ((headers: ReceivedMetadata) => void) | undefined;
  onTrailers?: ((trailers: ReceivedMetadata) => void) | undefined;
}

/** A handler's `Context`. Only its cancellation and its trace are passed on. */
interface HandlerContext {
  readonly signal: AbortSignal;
  readonly traceparent: string;
  setStatus(status: number): void;
}

export type CallOptions = OwnCallOptions | HandlerContext;

/** An app may have added a `metadata` or a `timeout` of its own to `Context`. */
export function ownOptions(options: CallOptions): OwnCallOptions {
  if (!("setStatus" in options)) return options;
  return { signal: options.signal, traceparent: options.traceparent };
}
