import { ApiError, Code } from "../errors.js";

export interface LimitOptions {
  /** The most bytes of a request's body, apart from its files. 8 MiB by default. */
  bodyLimit?: number | undefined;
  /**
   * The most bytes of memory that the values made from a request may take, by estimate. By default,
   * 10 times the size of its body, or 20 MiB if that is more.
   */
  valueMemoryLimit?: number | undefined;
  /** The most bytes of each uploaded file. `bodyLimit` by default. */
  fileSizeLimit?: number | undefined;
  /** The most files in one request. 10 by default. */
  fileCountLimit?: number | undefined;
}

export interface Limits {
  readonly bodyLimit: number;
  /** Undefined where it follows the request's size. */
  readonly valueMemoryLimit: number | undefined;
  readonly fileSizeLimit: number;
  readonly fileCountLimit: number;
}

export function limitsFrom(options: LimitOptions): Limits {
  const { bodyLimit = 8 * 1024 * 1024, fileSizeLimit = bodyLimit, fileCountLimit = 10 } = options;
  const limits = {
    bodyLimit,
    fileSizeLimit,
    fileCountLimit,
    valueMemoryLimit: options.valueMemoryLimit,
  };
  for (const [name, limit] of Object.entries(limits)) {
    if (limit === undefined || (typeof limit === "number" && limit >= 0)) continue;
    throw new RangeError(
      `${name} must be a number of ${name === "fileCountLimit" ? "files" : "bytes"}, not ${limit}`,
    );
  }
  return limits;
}

export function overLimit(message: string): ApiError {
  return new ApiError(Code.InvalidRequest, message, { status: 413 });
}

export function tooLarge(limit: number): ApiError {
  return overLimit(`The request body is larger than ${limit} bytes`);
}

export function cutShort(): ApiError {
  return new ApiError(Code.InvalidRequest, "The request body was cut short");
}
