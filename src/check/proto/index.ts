import type { Diagnostics } from "../../model/diagnostic.js";
import type { PbOptions } from "../../model/options.js";
import type { Protos } from "../../model/proto.js";
import { checkProtoClashes } from "./clashes.js";
import { checkRpcNaming } from "./naming.js";
import { checkProtoRules } from "./rules.js";
import { checkValues } from "./values.js";

export function checkProtos(protos: Protos, options: PbOptions, diagnostics: Diagnostics): void {
  checkProtoClashes(protos.files, diagnostics);
  checkValues(protos, diagnostics);
  checkProtoRules(protos, options.rules, diagnostics);
  for (const file of protos.files) if (file.own) checkRpcNaming(file, diagnostics);
}
