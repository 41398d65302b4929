// gRPC's statuses, and the HTTP ones that say the same.

export const GrpcStatus = {
  OK: 0,
  CANCELLED: 1,
  UNKNOWN: 2,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
  OUT_OF_RANGE: 11,
  UNIMPLEMENTED: 12,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  DATA_LOSS: 15,
  UNAUTHENTICATED: 16,
} as const;

/** Read either way, the first pair that matches counts. */
const PAIRS: readonly (readonly [grpc: number, http: number])[] = [
  [GrpcStatus.INVALID_ARGUMENT, 400],
  [GrpcStatus.UNAUTHENTICATED, 401],
  [GrpcStatus.PERMISSION_DENIED, 403],
  [GrpcStatus.NOT_FOUND, 404],
  [GrpcStatus.ALREADY_EXISTS, 409],
  [GrpcStatus.RESOURCE_EXHAUSTED, 429],
  [GrpcStatus.CANCELLED, 499],
  [GrpcStatus.INTERNAL, 500],
  [GrpcStatus.UNIMPLEMENTED, 501],
  [GrpcStatus.UNAVAILABLE, 503],
  [GrpcStatus.DEADLINE_EXCEEDED, 504],
  [GrpcStatus.FAILED_PRECONDITION, 400],
  [GrpcStatus.OUT_OF_RANGE, 400],
  [GrpcStatus.ABORTED, 409],
  [GrpcStatus.UNKNOWN, 500],
  [GrpcStatus.DATA_LOSS, 500],
  [GrpcStatus.DEADLINE_EXCEEDED, 408],
  [GrpcStatus.RESOURCE_EXHAUSTED, 413],
  [GrpcStatus.UNAVAILABLE, 502],
];

export function grpcStatusFor(httpStatus: number): number {
  const fallback = httpStatus < 500 ? GrpcStatus.FAILED_PRECONDITION : GrpcStatus.INTERNAL;
  return PAIRS.find(([, http]) => http === httpStatus)?.[0] ?? fallback;
}

/** Undefined for a number that is not the status of a failure. */
export function httpStatusFor(grpcStatus: number | undefined): number | undefined {
  return PAIRS.find(([grpc]) => grpc === grpcStatus)?.[1];
}
