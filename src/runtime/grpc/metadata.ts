// gRPC's metadata as text, in which form a `Context` has it over HTTP too.
import { Metadata } from "@grpc/grpc-js";
import type { MetadataValues, ReceivedMetadata } from "./call-options.js";

// Node throws on these where nothing can catch it: on the first, and on two values of the second.
const NOT_METADATA =
  /^(?::.*|connection|content-length|content-type|host|http2-settings|keep-alive|proxy-connection|te|transfer-encoding|upgrade)$/i;
const ONE_VALUE_ONLY =
  /^(?:(?:access-control|content|if)-.*|(?:proxy-)?authorization|age|date|dnt|etag|expires|from|last-modified|location|max-forwards|range|referer|retry-after|tk|upgrade-insecure-requests|user-agent|x-content-type-options)$/i;

/** Replaces what the key had. */
export function setMetadata(
  metadata: Metadata,
  key: string,
  value: string | readonly string[],
): void {
  if (NOT_METADATA.test(key)) {
    throw new TypeError(`${key} is HTTP's own header, and cannot be metadata`);
  }
  metadata.remove(key);
  const texts = [value].flat();
  for (const text of texts.length > 1 && ONE_VALUE_ONLY.test(key) ? [texts.join(", ")] : texts) {
    // grpc-js's own error would quote the value, which may be a secret.
    if (!/^[ -~]*$/.test(text)) {
      throw new TypeError(`Metadata ${key} is not printable ASCII: send base64, as ${key}-bin`);
    }
    metadata.add(key, /-bin$/i.test(key) ? Buffer.from(text, "base64") : text);
  }
}

export function toMetadata(values: MetadataValues): Metadata {
  const metadata = new Metadata();
  for (const [key, value] of Object.entries(values)) {
    if (value !== undefined) setMetadata(metadata, key, value);
  }
  return metadata;
}

export function metadataText(metadata: Metadata, key: string): string | undefined {
  const texts = metadata
    .get(key)
    .map((value) => (typeof value === "string" ? value : value.toString("base64")));
  return texts.length > 0 ? texts.join(", ") : undefined;
}

export function fromMetadata(metadata: Metadata): ReceivedMetadata {
  const keys = Object.keys(metadata.getMap());
  return Object.fromEntries(keys.map((key) => [key, metadataText(metadata, key) ?? ""]));
}
