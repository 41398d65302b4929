// Protobuf's scalar types, and the values that they are in a program.

const SIGNED_32 = { kind: "number", range: [-(2 ** 31), 2 ** 31 - 1] } as const;
const UNSIGNED_32 = { kind: "number", range: [0, 2 ** 32 - 1] } as const;
const SIGNED_64 = { kind: "bigint", range: [-(2n ** 63n), 2n ** 63n - 1n] } as const;
const UNSIGNED_64 = { kind: "bigint", range: [0n, 2n ** 64n - 1n] } as const;

export interface ScalarTraits {
  readonly kind: "number" | "bigint" | "boolean" | "string" | "bytes";
  /** An integer's least and greatest value. */
  readonly range?: readonly [number | bigint, number | bigint];
}

const TRAITS = {
  double: { kind: "number" },
  float: { kind: "number" },
  int32: SIGNED_32,
  sint32: SIGNED_32,
  sfixed32: SIGNED_32,
  uint32: UNSIGNED_32,
  fixed32: UNSIGNED_32,
  int64: SIGNED_64,
  sint64: SIGNED_64,
  sfixed64: SIGNED_64,
  uint64: UNSIGNED_64,
  fixed64: UNSIGNED_64,
  bool: { kind: "boolean" },
  string: { kind: "string" },
  bytes: { kind: "bytes" },
} as const;

export type Scalar = keyof typeof TRAITS;

export const SCALARS: Readonly<Record<Scalar, ScalarTraits>> = TRAITS;

export function isScalar(name: string): name is Scalar {
  return Object.hasOwn(SCALARS, name);
}

export function isUnsigned(scalar: Scalar): boolean {
  return Number(SCALARS[scalar].range?.[0]) === 0;
}

export function isInRange(scalar: Scalar, value: number | bigint): boolean {
  const { range } = SCALARS[scalar];
  return !range || (value >= range[0] && value <= range[1]);
}

/** The value that a table's `default` stands for. With no text, the type's zero. */
export function scalarFromText(scalar: Scalar, text = ""): unknown {
  switch (SCALARS[scalar].kind) {
    case "number":
      return scalar === "float" ? Math.fround(Number(text)) : Number(text);
    case "bigint":
      return BigInt(text);
    case "boolean":
      return text === "true";
    case "bytes":
      return text
        ? Uint8Array.from(atob(text), (character) => character.charCodeAt(0))
        : new Uint8Array();
    case "string":
      return text;
  }
}
