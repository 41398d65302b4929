// An rpc as both ends use it.
import { Codec } from "../proto/codec.js";
import type { ServiceType } from "../proto/file.js";
import { messageNamed } from "../proto/link.js";

export interface Rpc {
  /** As `userLogin`. */
  readonly method: string;
  /** As `account.v1.Account/UserLogin`. */
  readonly operation: string;
  readonly req: Codec;
  readonly res: Codec;
  readonly reqStream: boolean;
  readonly resStream: boolean;
  readonly idempotent: boolean;
}

export function rpcsOf(
  service: string,
  { file, rpcs }: ServiceType<unknown, unknown>["internal"],
): Rpc[] {
  return Object.entries(rpcs).map(([method, { name, req, res, ...flags }]) => ({
    method,
    operation: `${service}/${name}`,
    req: new Codec(messageNamed(file, req)),
    res: new Codec(messageNamed(file, res)),
    reqStream: flags.reqStream ?? false,
    resStream: flags.resStream ?? false,
    idempotent: flags.idempotent ?? false,
  }));
}

/** Since every field may be left out, so may the whole message. */
export function toBuffer(codec: Codec, message: unknown): Buffer {
  const bytes = codec.encode(codec.node.disguise ? message : (message ?? {}));
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** grpc-js is given bytes, since it would hide why a message could not be converted. */
export function asIs(bytes: Buffer): Buffer {
  return bytes;
}

export const MESSAGE_LIMIT = 4 * 1024 * 1024;

export function limitOptions(messageLimit: number = MESSAGE_LIMIT): Record<string, number> {
  if (!(messageLimit >= 0)) {
    throw new RangeError(`messageLimit must be a number of bytes, not ${messageLimit}`);
  }
  return { "grpc.max_receive_message_length": messageLimit === Infinity ? -1 : messageLimit };
}
