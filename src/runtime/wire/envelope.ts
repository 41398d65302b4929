import type { EnvelopeSchema } from "./table.js";

const GOFRAME = { code: "code", message: "message", data: "data", details: "details", ok: 0 };

export type Envelope = Readonly<typeof GOFRAME> & EnvelopeSchema;

export function envelopeOf(schema: EnvelopeSchema | undefined): Envelope {
  return { ...GOFRAME, ...schema };
}

/** The event that ends a stream that has failed. Its data is GoFrame's envelope, with a `status`. */
export const FAILURE_EVENT = "error";
