import type { ExpressionBuilder, ExpressionWrapper, SqlBool } from "kysely";
import type { Row } from "./pool.js";

/** A schema for Kysely in which any name is a table, or a column. */
export type Untyped = Record<string, Row>;

export type Filter = (
  eb: ExpressionBuilder<Untyped, string>,
) => ExpressionWrapper<Untyped, string, SqlBool>;

/** The rows that have these values. */
export function having(values: readonly (readonly [key: string, value: unknown])[]): Filter {
  return (eb) => eb.and(values.map(([key, value]) => eb(key, "=", value)));
}
