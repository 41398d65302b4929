// Reads a `@default` or an `@example` with the server's own binder, which most runs need not load.
import { bind } from "../runtime/bind/binder.js";
import { defaultValue } from "../runtime/bind/default.js";
import { encode } from "../runtime/wire/encode.js";
import { TooDeepError } from "../runtime/wire/json.js";
import { Linker, type Node } from "../runtime/wire/link.js";
import { BY_ID, schemaOf, schemasById } from "./schema.js";
import type { Shape, Types } from "./shape.js";

/** Gives the JSON that a text stands for in a type, or undefined if it does not fit. */
export type ValueReader = (text: string, shape: Shape) => unknown;

export function linkerOf(types: Types): (shape: Shape) => Node {
  const linker = new Linker(schemasById(types));
  return (shape) => linker.link(schemaOf(shape, BY_ID));
}

export function valueReaderOf(types: Types): ValueReader {
  // A time with no zone would come out differently on each machine.
  return readerOf(types, ({ node, given, value }) =>
    holdsDate(value) ? given : encode(node, value, "", "send"),
  );
}

/** Likewise, the value that a handler would get. */
export function programValueReaderOf(types: Types): ValueReader {
  return readerOf(types, ({ value }) => value);
}

function readerOf(
  types: Types,
  pick: (read: { node: Node; given: unknown; value: unknown }) => unknown,
): ValueReader {
  const link = linkerOf(types);
  return (text, shape) => {
    const node = link(shape);
    try {
      const given = defaultValue(node, text);
      const { value, report } = bind(node, given, "");
      return report.clean ? pick({ node, given, value }) : undefined;
    } catch (error) {
      if (error instanceof TooDeepError) return undefined;
      throw error;
    }
  };
}

function holdsDate(value: unknown): boolean {
  return (
    value instanceof Date ||
    (typeof value === "object" && value !== null && Object.values(value).some(holdsDate))
  );
}
