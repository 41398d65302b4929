import { grpcStatusFor, httpStatusFor } from "./grpc-status.js";

/** GoFrame's error codes. Those below 1000 are reserved; an app numbers its own from there. */
export const Code = {
  OK: 0,
  InternalError: 50,
  ValidationFailed: 51,
  DbOperationError: 52,
  InvalidParameter: 53,
  MissingParameter: 54,
  InvalidOperation: 55,
  InvalidConfiguration: 56,
  MissingConfiguration: 57,
  NotImplemented: 58,
  NotSupported: 59,
  OperationFailed: 60,
  NotAuthorized: 61,
  SecurityReason: 62,
  ServerBusy: 63,
  Unknown: 64,
  NotFound: 65,
  InvalidRequest: 66,
  NecessaryPackageNotImport: 67,
  InternalPanic: 68,
  BusinessValidationFailed: 300,
} as const;

const DEFAULTS = new Map<number, readonly [status: number, message: string]>([
  [Code.InternalError, [500, "Internal Error"]],
  [Code.ValidationFailed, [400, "Validation Failed"]],
  [Code.DbOperationError, [500, "Database Operation Error"]],
  [Code.InvalidParameter, [400, "Invalid Parameter"]],
  [Code.MissingParameter, [400, "Missing Parameter"]],
  [Code.InvalidOperation, [400, "Invalid Operation"]],
  [Code.InvalidConfiguration, [500, "Invalid Configuration"]],
  [Code.MissingConfiguration, [500, "Missing Configuration"]],
  [Code.NotImplemented, [501, "Not Implemented"]],
  [Code.NotSupported, [501, "Not Supported"]],
  [Code.OperationFailed, [500, "Operation Failed"]],
  [Code.NotAuthorized, [403, "Not Authorized"]],
  [Code.SecurityReason, [403, "Security Reason"]],
  [Code.ServerBusy, [503, "Server Is Busy"]],
  [Code.Unknown, [500, "Unknown Error"]],
  [Code.NotFound, [404, "Not Found"]],
  [Code.InvalidRequest, [400, "Invalid Request"]],
  [Code.NecessaryPackageNotImport, [500, "Necessary Package Not Import"]],
  [Code.InternalPanic, [500, "Internal Panic"]],
  [Code.BusinessValidationFailed, [422, "Business Validation Failed"]],
]);

/** One failed check of a request. */
export interface ErrorDetail {
  /** The field, as `items[0].name`. */
  readonly path: string;
  readonly rule: string;
  readonly message: string;
}

export interface ApiErrorOptions {
  /** From 400 to 599. By default, the status that suits the code, and 400 for an app's own. */
  status?: number | undefined;
  /** From 1 to 16. By default, the one that says what the HTTP status does. */
  grpcStatus?: number | undefined;
  details?: readonly ErrorDetail[] | undefined;
  /** Sent over HTTP as the envelope's `data`, by the type that a `@response` gives its status. */
  data?: unknown;
  /** Logged with a 5xx error, and never sent. */
  cause?: unknown;
}

/** An error that is meant for the caller. Anything else that a handler throws is kept from them. */
export class ApiError extends Error {
  override readonly name: string = "ApiError";
  readonly code: number;
  readonly status: number;
  readonly grpcStatus: number;
  readonly details: readonly ErrorDetail[];
  readonly data: unknown;

  constructor(code: number, message?: string, options: ApiErrorOptions = {}) {
    const [status, defaultMessage] = DEFAULTS.get(code) ?? [400, `Error ${code}`];
    super(message || defaultMessage, "cause" in options ? { cause: options.cause } : {});
    this.code = code;
    this.status = options.status ?? httpStatusFor(options.grpcStatus) ?? status;
    this.grpcStatus = options.grpcStatus ?? grpcStatusFor(this.status);
    this.details = options.details ?? [];
    this.data = options.data;

    if (!Number.isSafeInteger(code) || code === Code.OK) {
      throw new RangeError(`An ApiError's code must be an integer other than 0, not ${code}`);
    }
    if (!Number.isInteger(this.status) || this.status < 400 || this.status > 599) {
      throw new RangeError(`An ApiError's status must be from 400 to 599, not ${this.status}`);
    }
    if (httpStatusFor(this.grpcStatus) === undefined) {
      throw new RangeError(`An ApiError's grpcStatus must be from 1 to 16, not ${this.grpcStatus}`);
    }
  }
}

/** What a stub throws until its handler is written. */
export function notImplemented(): ApiError {
  return new ApiError(Code.NotImplemented);
}
