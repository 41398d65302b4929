/** One failed check of a request. */
export interface ErrorDetail {
  /** The field, as `items[0].name`. */
  path: string;
  rule: string;
  message: string;
}

export interface FailedReply {
  code: number;
  status: number;
  message: string;
  details: ErrorDetail[];
  data?: unknown;
  body: unknown;
}

/** A reply that reports a failure, or that is not the API's at all. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  /** The API's code: 51 for bad input, 58 for a handler that is not written yet, and so on. */
  readonly code: number;
  /** The HTTP status. */
  readonly status: number;
  readonly details: ErrorDetail[];
  /** What came with the failure, as the type that the operation declares for its status. */
  readonly data: unknown;
  /** The whole reply: parsed if it is JSON, and its text otherwise. */
  readonly body: unknown;

  constructor(reply: FailedReply) {
    super(reply.message);
    this.code = reply.code;
    this.status = reply.status;
    this.details = reply.details;
    this.data = reply.data;
    this.body = reply.body;
  }
}
