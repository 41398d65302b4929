import type { Break } from "./breaks.js";
import type { Position } from "./diagnostic.js";

export interface Finding {
  /** The last breaks no call, and is only warned of. */
  readonly id: Break | "ignored-field";
  readonly message: string;
  /** In the baseline, for what is gone. */
  readonly at: Position | undefined;
  /** As `user/v1/Create` or `account.v1.Account/UserLogin`, or else a message that no rpc uses. */
  readonly operation: string;
}

export type Found = Omit<Finding, "operation">;

/** By the name of an operation or a message. */
export type Allowances = ReadonlyMap<
  string,
  { readonly ids: readonly string[]; readonly at: Position | string }
>;
