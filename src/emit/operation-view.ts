import { type Operation, replyOf } from "../model/api.js";
import { methodName } from "../model/names.js";
import type { Types } from "../model/shape.js";
import { deprecatedTag, printDoc, printKey } from "./code/print.js";

/** What every template is told of an operation. */
export interface OperationView {
  readonly name: string;
  readonly method: string;
  readonly doc: string;
  /** Whether its Res is an `AsyncIterable`. */
  readonly resStream: boolean;
}

export function operationView(operation: Operation, types: Types): OperationView {
  const { name, summary, description, deprecated } = operation;
  return {
    name,
    method: printKey(methodName(name)),
    doc: printDoc([summary, description], deprecatedTag(deprecated)),
    resStream: replyOf(operation, types) === "events",
  };
}
