// An ApiError as gRPC carries it: a standard status, with GoFrame's code in a trailer.
import { Metadata, type StatusObject } from "@grpc/grpc-js";
import { ApiError, Code, type ErrorDetail } from "../errors.js";
import { UpstreamError } from "../for-caller.js";
import { GrpcStatus, httpStatusFor } from "../grpc-status.js";
import { stringifyJson, tryParseJson } from "../wire/json.js";
import { isDictionary } from "../wire/objects.js";
import { metadataText } from "./metadata.js";

const CODE_TRAILER = "gcode";
const DETAILS_TRAILER = "gcode-details-bin";

// Many clients drop a call whose trailers pass 8 KiB, and with it the reason for the failure.
const MOST_MESSAGE_BYTES = 1024;
const MOST_DETAILS_BYTES = 3000;

export function statusOf({ code, grpcStatus, message, details }: ApiError): StatusObject {
  const metadata = new Metadata();
  metadata.set(CODE_TRAILER, String(code));
  const json = detailsJson(details);
  if (json) metadata.set(DETAILS_TRAILER, Buffer.from(json));
  return { code: grpcStatus, details: shortened(message), metadata };
}

/** As many as fit. An app's own details may be anything, and must not stop the error being sent. */
function detailsJson(details: readonly ErrorDetail[]): string | undefined {
  try {
    let bytes = 0;
    const fitting = details
      .map((detail) => stringifyJson(detail))
      .filter((json) => (bytes += Buffer.byteLength(json)) <= MOST_DETAILS_BYTES);
    return fitting.length > 0 ? `[${fitting.join(",")}]` : undefined;
  } catch {
    return undefined;
  }
}

/** Also mends half a surrogate pair, on which grpc-js would throw. */
function shortened(message: string): string {
  const { read } = new TextEncoder().encodeInto(message, new Uint8Array(MOST_MESSAGE_BYTES));
  return message.slice(0, read).toWellFormed() + (read < message.length ? "..." : "");
}

/** For a failure that came with no code of GoFrame's. */
const CODES: Readonly<Record<number, number>> = {
  [GrpcStatus.UNKNOWN]: Code.Unknown,
  [GrpcStatus.INVALID_ARGUMENT]: Code.ValidationFailed,
  [GrpcStatus.NOT_FOUND]: Code.NotFound,
  [GrpcStatus.ALREADY_EXISTS]: Code.InvalidOperation,
  [GrpcStatus.PERMISSION_DENIED]: Code.NotAuthorized,
  [GrpcStatus.RESOURCE_EXHAUSTED]: Code.ServerBusy,
  [GrpcStatus.FAILED_PRECONDITION]: Code.InvalidOperation,
  [GrpcStatus.OUT_OF_RANGE]: Code.InvalidParameter,
  [GrpcStatus.UNIMPLEMENTED]: Code.NotImplemented,
  [GrpcStatus.INTERNAL]: Code.InternalError,
  [GrpcStatus.UNAVAILABLE]: Code.ServerBusy,
  [GrpcStatus.DATA_LOSS]: Code.InternalError,
  [GrpcStatus.UNAUTHENTICATED]: Code.NotAuthorized,
};

export function errorOf({ code: grpcStatus, details: message, metadata }: StatusObject): ApiError {
  const status = httpStatusFor(grpcStatus);
  // GoFrame's servers send their code as the status.
  if (status === undefined) return new ApiError(asCode(grpcStatus) ?? Code.Unknown, message);

  const code = asCode(Number(metadataText(metadata, CODE_TRAILER)));
  if (code === undefined) {
    const Failure = status >= 500 ? UpstreamError : ApiError;
    return new Failure(CODES[grpcStatus] ?? Code.OperationFailed, message, { grpcStatus });
  }
  const details = detailsIn(metadata);
  // Several HTTP statuses share one of gRPC's, and the code tells which it was.
  const usual = new ApiError(code, message, { details });
  return usual.grpcStatus === Number(grpcStatus)
    ? usual
    : new ApiError(code, message, { details, grpcStatus });
}

function asCode(number: number): number | undefined {
  return Number.isSafeInteger(number) && number !== Code.OK ? number : undefined;
}

function detailsIn(metadata: Metadata): ErrorDetail[] {
  const parsed = tryParseJson(String(metadata.get(DETAILS_TRAILER)[0] ?? ""));
  const isDetail = (one: unknown): one is ErrorDetail =>
    isDictionary(one) && [one.path, one.rule, one.message].every((x) => typeof x === "string");
  return Array.isArray(parsed) ? parsed.filter(isDetail) : [];
}
