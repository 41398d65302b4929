// An rpc's messages should be named after it. Other people's protos seldom are, so it is a warning.
import type { Diagnostics } from "../../model/diagnostic.js";
import type { ProtoFile } from "../../model/proto.js";

const MOST_LISTED = 10;

/** One warning for the whole file. */
export function checkRpcNaming({ services }: ProtoFile, diagnostics: Diagnostics): void {
  const misnamed = services
    .flatMap(({ rpcs }) => rpcs)
    .flatMap(({ name, req, res }) => [
      { rpc: name, verb: "takes", end: req, wanted: [`${name}Req`, `${name}Request`] },
      { rpc: name, verb: "returns", end: res, wanted: [`${name}Res`, `${name}Response`] },
    ])
    .map((one) => ({ ...one, actual: one.end.type.slice(one.end.type.lastIndexOf(".") + 1) }))
    .filter(({ actual, wanted }) => actual !== "Empty" && !wanted.includes(actual));
  const [first] = misnamed;
  if (!first) return;

  const lines = misnamed
    .slice(0, MOST_LISTED)
    .map(({ rpc, verb, actual, wanted }) => `${rpc} ${verb} ${actual}: use ${wanted[0]}`);
  if (misnamed.length > MOST_LISTED) lines.push(`and ${misnamed.length - MOST_LISTED} more`);
  diagnostics.add({
    code: "rpc-naming",
    message:
      misnamed.length === 1
        ? `${first.actual} is not named after its rpc`
        : `${misnamed.length} messages of this file's rpcs are not named after them`,
    at: first.end.position,
    help: lines.join("\n        "),
  });
}
