// What a type with a `toJSON` is sent as, and when its `toJSON` cannot be taken at its word.
import { ts } from "ts-morph";
import { isInstalled } from "../../../model/paths.js";
import type { UnsupportedShape } from "../../../model/shape.js";
import { unsupported } from "../unsupported.js";
import { wholeSourceOf } from "./mapped.js";
import { fileOf } from "./nodes.js";
import { basesOf, definedMembers, isHidden, isSymbolKeyed } from "./properties.js";

const { TypeFlags } = ts;

function signaturesOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Signature[] {
  const method = type.getProperty("toJSON");
  return method ? checker.getTypeOfSymbol(method).getCallSignatures() : [];
}

export function hasToJson(type: ts.Type, checker: ts.TypeChecker): boolean {
  return signaturesOf(type, checker).length > 0;
}

/** What `toJSON()` returns, or why that cannot be sent for a type that has one. */
export function jsonTypeOf(type: ts.Type, checker: ts.TypeChecker): ts.Type | UnsupportedShape {
  const isOptional = ({ valueDeclaration: node }: ts.Symbol): boolean =>
    node !== undefined && ts.isParameter(node) && checker.isOptionalParameter(node);
  const all = signaturesOf(type, checker);
  const callable = all.filter(({ parameters }) => parameters.every(isOptional));
  const [json] = (callable.length > 0 ? callable : all).flatMap((one) => resultOf(one) ?? []);
  if (json) return mismatchOf(type, json, checker) ?? json;
  return unsupported(
    "a type whose toJSON is generic, so that only a caller can say what it gives",
    "declare the fields to send in an interface, and have the handler return what toJSON gives",
  );
}

/** Undefined if it depends on a type argument. `<T extends Row>() => T` gives a `Row`. */
function resultOf(signature: ts.Signature): ts.Type | undefined {
  const result = signature.getReturnType();
  const { typeParameters = [], declaration } = signature;
  if (typeParameters.includes(result)) return result.getDefault() ?? result.getConstraint();
  const names = new Set(typeParameters.map(({ symbol }) => symbol.name));
  const words = (names.size > 0 && declaration?.type?.getText().split(/[^\w$]+/)) || [];
  return words.some((word) => names.has(word)) ? undefined : result;
}

/** A type that is made from another keeps its `toJSON`, which knows nothing of what was changed. */
function mismatchOf(
  type: ts.Type,
  json: ts.Type,
  checker: ts.TypeChecker,
): UnsupportedShape | undefined {
  const method = type.getProperty("toJSON");
  const [declaration] = method?.declarations ?? [];
  if (!method || type.getSymbol()?.declarations?.some((one) => one === declaration?.parent)) {
    return undefined;
  }
  const parts = type.isIntersection() ? type.types : basesOf(type, checker);
  const source =
    parts.length > 0
      ? parts.find((part) => part.getProperty("toJSON"))
      : wholeSourceOf(type, checker);
  if (source === type) return undefined;
  if (!source) {
    return unsupported(
      "a type that leaves out or changes fields but keeps a toJSON, which would still send them",
      adviceFor(method, (data) => `Omit<${data}, "field">`),
    );
  }
  const added = type
    .getProperties()
    .find((one) => !source.getProperty(one.name) && isDropped(one, method, json, checker));
  return (
    mismatchOf(source, json, checker) ??
    (added &&
      unsupported(
        `a type that adds ${added.name} to one with a toJSON, which does not give that field`,
        adviceFor(method, (data) => `${data} & { ${added.name}: … }`),
      ))
  );
}

/** `ReturnType` is of no use on a toJSON that is overloaded or generic. */
function adviceFor({ declarations = [] }: ts.Symbol, example: (data: string) => string): string {
  const owner = declarations.length === 1 ? declarations[0]?.parent : undefined;
  const isNamed = owner && (ts.isClassLike(owner) || ts.isInterfaceDeclaration(owner));
  const type =
    isNamed && owner.name && !owner.typeParameters
      ? example(`ReturnType<${owner.name.text}["toJSON"]>`)
      : `${example("Data")}, where Data is an interface of the plain fields`;
  return `write ${type}, and call toJSON in the handler`;
}

/** Whether a property is data that the result of `method` has no place for. */
function isDropped(
  property: ts.Symbol,
  method: ts.Symbol,
  json: ts.Type,
  checker: ts.TypeChecker,
): boolean {
  const { name, declarations = [] } = property;
  const results = definedMembers(json);
  if (isSymbolKeyed(property) || declarations.some(isHidden)) return false;
  if (results.some((one) => one.getProperty(name))) return false;
  // A package knows what its own toJSON leaves out, as Mongoose does of `id`.
  const isPackaged = (one: ts.Symbol): boolean =>
    one.declarations?.every((node) => isInstalled(fileOf(node))) ?? false;
  if (isPackaged(property) && isPackaged(method)) return false;
  // A base class may be written for its subclasses, with a result that is open or that they choose.
  const isOpen = (one: ts.Type): boolean =>
    !!(one.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive)) ||
    !!one.getStringIndexType();
  const isForSubclasses =
    results.some(isOpen) ||
    method.declarations?.some(({ parent }) => ts.isClassLike(parent) && parent.typeParameters);
  if (isForSubclasses && declarations.some(({ parent }) => ts.isClassLike(parent))) return false;

  const values = definedMembers(checker.getTypeOfSymbol(property));
  if (values.some((one) => one.getCallSignatures().length > 0)) return false;
  // A brand has one value and a name that says so. Where a scalar is sent, either is enough.
  const signs = [
    values.length < 2 && values.every(({ flags }) => flags & (TypeFlags.Unit | TypeFlags.Never)),
    /^_|brand|\.tag$/i.test(name),
  ];
  const isScalar = results.every(({ flags }) => !(flags & TypeFlags.StructuredType));
  return !(isScalar ? signs.some(Boolean) : signs.every(Boolean));
}
