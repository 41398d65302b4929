// Reads types that must be computed: generics, `Omit`, mapped and conditional types, `z.infer`.
import { ts } from "ts-morph";
import { type DeclarationKey, idOf } from "../../../model/candidate.js";
import {
  arrayOf,
  type Field,
  type NamedType,
  objectOf,
  type Shape,
  unionOf,
  withoutUndefined,
} from "../../../model/shape.js";
import type { Literal } from "../../../runtime/wire/table.js";
import { descriptionOf, warnOfFieldTags } from "../../field-notes.js";
import type { ReadContext } from "../context.js";
import type { Refer } from "../syntax-reader.js";
import {
  MAX_NESTING,
  MIXED_INDEXES,
  ODD_INTERSECTION,
  PRIVATE,
  SYMBOL,
  TOO_DEEP,
  UNRESOLVED,
  unsupported,
} from "../unsupported.js";
import { eventTypeOf, leafShapeOf } from "./leaves.js";
import { originOf } from "./mapped.js";
import {
  declarationKeyOf,
  docOf,
  isTypeDeclaration,
  namePositionOf,
  plainDeclarations,
  targetOf,
  type TypeDeclaration,
} from "./nodes.js";
import { createProgram } from "./program.js";
import {
  definedMembers,
  isHidden,
  isSameType,
  isSymbolKeyed,
  notesOf,
  orderedProperties,
} from "./properties.js";
import { Verifier } from "./verify.js";

const REPORTED: Shape = { ...UNRESOLVED, reported: true };

export class CheckerReader {
  readonly #context: ReadContext;
  readonly #refer: Refer;
  readonly #types: Map<string, NamedType>;
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #verifier: Verifier;
  /** Shapes already worked out, by type, or by symbol for a named type inside a namespace. */
  readonly #known = new Map<ts.Type | ts.Symbol, Shape>();
  /** The references that were handed out while their type was still being read. */
  readonly #reentered = new Set<Shape>();
  readonly #unread: (() => void)[] = [];
  #depth = 0;

  /** Adds what it reads to `types`. The program holds `files` and all that they import. */
  constructor(
    files: readonly string[],
    context: ReadContext,
    refer: Refer,
    types: Map<string, NamedType>,
  ) {
    this.#context = context;
    this.#refer = refer;
    this.#types = types;
    this.#program = createProgram(files, context);
    this.#checker = this.#program.getTypeChecker();
    this.#verifier = new Verifier(this.#program, context);
  }

  read(key: DeclarationKey): void {
    const name = [...(this.#program.getSourceFile(key.file)?.statements ?? [])]
      .filter((statement) => isTypeDeclaration(statement))
      .find((statement) => statement.name?.text === key.name)?.name;
    // Other files may add declarations, with `declare module`.
    const symbol = name && this.#checker.getSymbolAtLocation(name);
    this.#define(idOf(key), key.name, symbol?.declarations?.filter(isTypeDeclaration) ?? []);
    for (let next = this.#unread.pop(); next; next = this.#unread.pop()) next();
  }

  #define(id: string, name: string, declarations: readonly TypeDeclaration[]): void {
    const [first] = declarations;
    if (!first) throw new Error(`The checker's program has no declaration of ${id}`);
    const doc = docOf(first, this.#context.diagnostics);
    warnOfFieldTags(doc, this.#context.diagnostics);
    this.#depth = 0;
    this.#types.set(id, {
      name,
      description: descriptionOf(doc),
      position: namePositionOf(first),
      shape: this.#verifier.verify(declarations) ? this.#body(first) : REPORTED,
      members: this.#enumMembers(declarations),
    });
  }

  #body(declaration: TypeDeclaration): Shape {
    const type = this.#checker.getTypeAtLocation(declaration);
    if (!ts.isTypeAliasDeclaration(declaration)) return this.#structure(type);
    const named = plainDeclarations(type.getSymbol()).length > 0;
    return (
      this.#asWritten(declaration.type) ??
      (named ? this.#shape(type, type.getSymbol()) : this.#structure(type))
    );
  }

  #enumMembers(declarations: readonly TypeDeclaration[]): Map<string, Literal> | undefined {
    const members = new Map<string, Literal>();
    for (const member of declarations.flatMap((one) =>
      ts.isEnumDeclaration(one) ? one.members : [],
    )) {
      const name = this.#checker.getSymbolAtLocation(member.name)?.name;
      const value = this.#checker.getConstantValue(member);
      if (name === undefined || value === undefined) return undefined;
      members.set(name, value);
    }
    return members.size > 0 ? members : undefined;
  }

  #node(node: ts.TypeNode): Shape {
    return this.#asWritten(node) ?? this.#shape(this.#checker.getTypeFromTypeNode(node));
  }

  /**
   * The checker forgets most aliases and the order of a union, so these are taken from the source.
   */
  #asWritten(node: ts.TypeNode): Shape | undefined {
    if (ts.isParenthesizedTypeNode(node)) return this.#asWritten(node.type);
    if (ts.isUnionTypeNode(node)) return unionOf(node.types.map((member) => this.#node(member)));
    if (ts.isArrayTypeNode(node)) return arrayOf(this.#node(node.elementType), false);
    const symbol = ts.isTypeReferenceNode(node) && this.#checker.getSymbolAtLocation(node.typeName);
    if (!symbol) return undefined;
    const target = targetOf(symbol, this.#checker);
    const isAlias = target.flags & ts.SymbolFlags.TypeAlias;
    const leaf = isAlias
      ? undefined
      : leafShapeOf(this.#checker.getTypeFromTypeNode(node), this.#checker);
    return leaf ?? this.#named(target);
  }

  #shape(type: ts.Type, symbol = type.aliasSymbol ?? type.getSymbol()): Shape {
    // `typeof SomeEnum` has the symbol of the enum, but is the object that holds its members.
    const isDeclaredType = symbol && this.#checker.getDeclaredTypeOfSymbol(symbol) === type;
    const named = (): Shape | undefined => (isDeclaredType ? this.#named(symbol) : undefined);
    return leafShapeOf(type, this.#checker) ?? named() ?? this.#anonymous(type);
  }

  #named(symbol: ts.Symbol): Shape | undefined {
    const declarations = plainDeclarations(symbol);
    if (declarations.length === 0) return undefined;
    const key = declarationKeyOf(declarations);
    if (key) return this.#refer(key);
    if (!this.#known.has(symbol)) {
      const { id } = this.#newReference(symbol);
      this.#unread.push(() => this.#define(id, symbol.name, declarations));
    }
    return this.#known.get(symbol);
  }

  /** An object, and any type that holds itself, gets an id so that it is read and written once. */
  #anonymous(type: ts.Type): Shape {
    const known = this.#known.get(type);
    if (known) {
      this.#reentered.add(known);
      return known;
    }
    // Past the limit the depth is not given back, or a type that branches would take forever.
    if (++this.#depth > MAX_NESTING) return TOO_DEEP;
    const reference = this.#newReference(type);
    const shape = this.#structure(type);
    if (this.#depth <= MAX_NESTING) this.#depth--;

    const hasFields = shape.kind === "object" && shape.fields.length > 0;
    if (hasFields || this.#reentered.has(reference)) {
      this.#types.set(reference.id, {
        shape,
        name: undefined,
        description: "",
        position: undefined,
      });
      return reference;
    }
    this.#known.set(type, shape);
    return shape;
  }

  #newReference(key: ts.Type | ts.Symbol): Shape & { kind: "ref" } {
    const reference = { kind: "ref", id: `computed ${this.#known.size}` } as const;
    this.#known.set(key, reference);
    return reference;
  }

  #structure(type: ts.Type): Shape {
    const checker = this.#checker;
    const leaf = leafShapeOf(type, checker);
    if (leaf) return leaf;
    const event = eventTypeOf(type, checker);
    if (event) return { kind: "events", item: this.#shape(event) };
    if (type.isUnion()) return this.#union(type.types);
    if (checker.isTupleType(type)) return this.#tuple(type as ts.TupleTypeReference);
    if (checker.isArrayLikeType(type) && !type.isIntersection()) {
      const item = type.getNumberIndexType();
      return arrayOf(item ? this.#shape(item) : UNRESOLVED, !type.getProperty("push"));
    }
    return type.isIntersection() ? this.#intersection(type) : this.#object(type);
  }

  #intersection(type: ts.IntersectionType): Shape {
    const checker = this.#checker;
    const isValue = (part: ts.Type): boolean =>
      !(part.flags & ts.TypeFlags.NonPrimitive) &&
      (checker.isArrayLikeType(part) || !!leafShapeOf(part, checker));
    const [value, ...rivals] = type.types.filter(isValue);
    if (!value) return this.#object(type);

    // A brand, as in `string & { __brand: "id" }`, exists only in the checker.
    const brands = type.types
      .filter((part) => !isValue(part))
      .flatMap((part) => part.getProperties());
    if (brands.some(({ name }) => /^(?:\d+|length)$/.test(name))) return ODD_INTERSECTION;
    if (rivals.length === 0) return { ...this.#shape(value), branded: true };
    const item =
      [value, ...rivals].every((part) => checker.isArrayType(part)) && type.getNumberIndexType();
    return item ? arrayOf(this.#shape(item), !type.getProperty("push")) : ODD_INTERSECTION;
  }

  /** The checker lists null and undefined first; people write them last. */
  #union(types: readonly ts.Type[]): Shape {
    const isNullish = (type: ts.Type): number =>
      Number((type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) > 0);
    return unionOf(
      types.toSorted((a, b) => isNullish(a) - isNullish(b)).map((one) => this.#shape(one)),
    );
  }

  #tuple(type: ts.TupleTypeReference): Shape {
    const { fixedLength, minLength, elementFlags, readonly } = type.target;
    if (elementFlags.length > fixedLength + 1) {
      return unsupported("a tuple with items after its rest", "move the rest to the end");
    }
    const shapes = this.#checker
      .getTypeArguments(type)
      .slice(0, elementFlags.length)
      .map((one) => this.#shape(one));
    const items = shapes
      .slice(0, fixedLength)
      .map((item, at) => (at < minLength ? item : withoutUndefined(item)));
    return { kind: "list", items, min: minLength, rest: shapes[fixedLength], readonly };
  }

  #object(type: ts.Type): Shape {
    const properties = orderedProperties(type, this.#checker);
    const real = type.isIntersection()
      ? properties.filter((one) => !isSymbolKeyed(one))
      : properties;
    const [index, ...others] = this.#checker
      .getIndexInfosOfType(type)
      .filter(({ keyType }) => !(keyType.flags & ts.TypeFlags.ESSymbol));
    if (others.some((other) => other.type !== index?.type)) return MIXED_INDEXES;
    const keys = unionOf(
      [index ?? [], others].flat().map(({ keyType }) => this.#structure(keyType)),
    );
    return objectOf(
      real.map((property) => this.#field(property)),
      index && { keys, shape: this.#shape(index.type) },
    );
  }

  #field(property: ts.Symbol): Field {
    const optional = (property.flags & ts.SymbolFlags.Optional) !== 0;
    const shape = this.#propertyShape(property, optional);
    const [declaration] = (originOf(property, this.#checker) ?? property).declarations ?? [];
    return {
      key: isSymbolKeyed(property) ? this.#checker.symbolToString(property) : property.name,
      shape: optional ? withoutUndefined(shape) : shape,
      optional,
      notes: notesOf(property, this.#checker, this.#context, optional),
      position: declaration && namePositionOf(declaration),
    };
  }

  #propertyShape(property: ts.Symbol, optional: boolean): Shape {
    const [declaration] = property.declarations ?? [];
    if (isSymbolKeyed(property)) return SYMBOL;
    if (declaration && isHidden(declaration)) return PRIVATE;

    const type = this.#checker.getTypeOfSymbol(property);
    const node = declaration && ts.isPropertySignature(declaration) ? declaration.type : undefined;
    const isAsDeclared =
      node && isSameType(type, this.#checker.getTypeFromTypeNode(node), optional);
    if (isAsDeclared) return this.#node(node);
    return optional && type.isUnion() ? this.#union(definedMembers(type)) : this.#shape(type);
  }
}
