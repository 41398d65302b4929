// What an unset field reads as must be a value of its type.
import type { Diagnostic, Diagnostics } from "../../model/diagnostic.js";
import {
  fieldsIn,
  messagesIn,
  type ProtoEnum,
  type ProtoField,
  type ProtoFile,
  type Protos,
  typeNamed,
} from "../../model/proto.js";
import { didYouMean } from "../../model/suggest.js";

export function checkValues(protos: Protos, diagnostics: Diagnostics): void {
  for (const file of protos.files) {
    const problems = [
      ...file.types.map((type) => (type.kind === "enum" ? enumProblem(type) : undefined)),
      ...messagesIn([file])
        .flatMap(fieldsIn)
        .map((field) => fieldProblem(field, file, protos)),
    ];
    for (const problem of problems) if (problem) diagnostics.add(problem);
  }
}

function enumProblem({
  name,
  position,
  values: [first],
  closed,
}: ProtoEnum): Diagnostic | undefined {
  if (first && (closed || first.number === 0)) return undefined;
  const prefix = name
    .replace(/.*\./, "")
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, "_")
    .toUpperCase();
  return {
    code: "bad-number",
    message: first ? `the first value of ${name} is not 0` : `${name} has no value`,
    at: first?.position ?? position,
    help: `an unset field reads as the first value, so begin with \`${prefix}_UNSPECIFIED = 0;\``,
  };
}

function fieldProblem(
  field: ProtoField,
  { syntax }: ProtoFile,
  protos: Protos,
): Diagnostic | undefined {
  const type = field.type.kind === "scalar" ? undefined : typeNamed(protos, field.type.name);
  if (type?.kind === "enum" && type.closed && (syntax === "proto3" || field.label === "implicit")) {
    const message = `${type.name} is a closed enum, as proto2's are, which this field cannot hold`;
    return { code: "unsupported-type", message, at: field.position, help: "declare it in proto3" };
  }
  if (!field.default) return undefined;

  const { value, position: at } = field.default;
  if (
    syntax === "proto3" ||
    type?.kind === "message" ||
    !/^(?:optional|required)$/.test(field.label)
  ) {
    const help = "only a single scalar or enum, in proto2 or an edition, has one: remove it";
    return { code: "bad-default", message: `${field.name} cannot have a default`, at, help };
  }
  const names = type?.values.map(({ name }) => name);
  if (!type || !names || names.includes(value)) return undefined;
  const help = didYouMean(value, names) ?? `use one of: ${names.join(", ")}`;
  return { code: "bad-default", message: `${type.name} has no value ${value}`, at, help };
}
