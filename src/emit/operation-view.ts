import type { Operation } from "../model/api.js";
import { methodName } from "../model/names.js";
import { deprecatedTag, printDoc, printKey } from "./code/print.js";

/** What every template is told of an operation. */
export interface OperationView {
  readonly name: string;
  readonly method: string;
  readonly doc: string;
}

export function operationView(operation: Operation): OperationView {
  const { name, summary, description, deprecated } = operation;
  return {
    name,
    method: printKey(methodName(name)),
    doc: printDoc([summary, description], deprecatedTag(deprecated)),
  };
}
