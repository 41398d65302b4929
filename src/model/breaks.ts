/** The ids of breaking changes. Configs name them, so they do not change. */
export const BREAKS = [
  "added-security",
  "changed-default",
  "changed-envelope",
  "changed-idempotency",
  "changed-name",
  "changed-number",
  "changed-oneof",
  "changed-place",
  "changed-route",
  "changed-status",
  "changed-streaming",
  "changed-type",
  "narrowed-enum",
  "optional-field",
  "removed-field",
  "removed-operation",
  "required-field",
  "reused-number",
  "tightened-rule",
  "widened-enum",
] as const;

export type Break = (typeof BREAKS)[number];
