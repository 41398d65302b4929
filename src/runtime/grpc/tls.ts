/** The contents of a PEM file. */
export type Pem = string | Uint8Array;

export function toPemBuffer(option: string, pem: Pem): Buffer {
  const buffer = Buffer.from(pem ?? "");
  if (buffer.includes("-----BEGIN ")) return buffer;
  throw new TypeError(`tls.${option} takes the contents of a PEM file, not its path`);
}
