// Reads types that must be computed: generics, `Omit`, mapped and conditional types, `z.infer`.
import { ts } from "ts-morph";
import { type DeclarationKey, idOf } from "../../../model/candidate.js";
import type { Position } from "../../../model/diagnostic.js";
import { isInstalled } from "../../../model/paths.js";
import {
  arrayOf,
  type Field,
  type ForeignTag,
  type NamedType,
  objectOf,
  type Shape,
  unionOf,
  withoutUndefined,
} from "../../../model/shape.js";
import type { Literal } from "../../../runtime/wire/table.js";
import { descriptionOf } from "../../field-notes.js";
import type { ReadContext } from "../context.js";
import type { Refer } from "../syntax-reader.js";
import { aliasNotesOf } from "../type-notes.js";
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
import { AliasShapes } from "./alias-shapes.js";
import { eventTypeOf, leafShapeOf } from "./leaves.js";
import { originOf } from "./mapped.js";
import { mergedSymbol } from "./merged.js";
import {
  declarationKeyOf,
  docOf,
  isBuiltIn,
  isTypeDeclaration,
  namePositionOf,
  namespacesOf,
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
import { RuledAliases } from "./ruled-aliases.js";
import { hasToJson, jsonTypeOf } from "./to-json.js";
import { type Trace, Tracer } from "./tracer.js";
import { typiaTagsOf } from "./typia-tags.js";
import { Verifier } from "./verify.js";

const REPORTED: Shape = { ...UNRESOLVED, reported: true };

/** A type with more lists and records in it gets an id, or `[T, T]` of itself would double with each level. */
const MOST_INLINE = 50;

export class CheckerReader {
  readonly #context: ReadContext;
  readonly #refer: Refer;
  readonly #types: Map<string, NamedType>;
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #verifier: Verifier;
  readonly #aliases: AliasShapes;
  readonly #tracer: Tracer;
  /** Shapes already worked out: by type, by its trace, or by symbol for a type in a namespace. */
  readonly #known = new Map<unknown, Shape>();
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
    const ruled = new RuledAliases(this.#program, context);
    this.#tracer = new Tracer(this.#checker, ruled);
    this.#aliases = new AliasShapes(this.#checker, this.#tracer, ruled, {
      shapeOf: (type) => this.#shape(type),
      withNotes: (shape, alias) => this.#unnamed({ shape, alias }),
    });
  }

  read(key: DeclarationKey): void {
    const name = [...(this.#program.getSourceFile(key.file)?.statements ?? [])]
      .filter((statement) => isTypeDeclaration(statement))
      .find((statement) => statement.name?.text === key.name)?.name;
    // Other files may add declarations, with `declare module`.
    const own = name && this.#checker.getSymbolAtLocation(name);
    const symbol = own && mergedSymbol(own, this.#program, this.#context.diagnostics);
    this.#define(idOf(key), key.name, symbol);
    for (let next = this.#unread.pop(); next; next = this.#unread.pop()) next();
  }

  #define(id: string, name: string, symbol: ts.Symbol | undefined): void {
    const declarations = symbol?.declarations?.filter(isTypeDeclaration) ?? [];
    const [first] = declarations;
    if (!symbol || !first) throw new Error(`The checker's program has no declaration of ${id}`);
    const doc = docOf(first, this.#context.diagnostics);
    this.#depth = 0;
    this.#types.set(id, {
      name,
      description: descriptionOf(doc),
      position: namePositionOf(first),
      namespaces: namespacesOf(first),
      shape: this.#verifier.verify(declarations)
        ? this.#body(first, this.#checker.getDeclaredTypeOfSymbol(symbol))
        : REPORTED,
      members: this.#enumMembers(declarations),
      alias: aliasNotesOf(doc, ts.isTypeAliasDeclaration(first), this.#context),
      foreignTags: ts.isTypeAliasDeclaration(first) ? doc?.foreignTags : undefined,
    });
  }

  #body(declaration: TypeDeclaration, type: ts.Type): Shape {
    if (!ts.isTypeAliasDeclaration(declaration)) {
      return this.#structure(type, this.#tracer.trace(declaration));
    }
    const written = this.#asWritten(declaration.type);
    if (written) return written;
    const trace = this.#tracer.trace(declaration.type);
    const symbol = type.getSymbol();
    if (plainDeclarations(symbol).length > 0) return this.#shape(type, trace, symbol);
    return type.isUnion()
      ? this.#structure(type, trace)
      : this.#aliases.around(type, trace, (inner) => this.#structure(type, inner));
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
    return (
      this.#asWritten(node) ??
      this.#shape(this.#checker.getTypeFromTypeNode(node), this.#tracer.trace(node))
    );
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

  #shape(type: ts.Type, trace: Trace = [], symbol = type.aliasSymbol ?? type.getSymbol()): Shape {
    // `typeof SomeEnum` has the symbol of the enum, but is the object that holds its members.
    const isDeclaredType = symbol && this.#checker.getDeclaredTypeOfSymbol(symbol) === type;
    const leaf = leafShapeOf(type, this.#checker);
    const named = !leaf && isDeclaredType ? this.#named(symbol) : undefined;
    if (trace.length === 0) return leaf ?? named ?? this.#anonymous(type, trace);
    if (leaf) return this.#aliases.around(type, trace, () => leaf);
    if (named) return this.#aliases.aroundNamed(type, trace, named, symbol?.declarations ?? []);
    if (type.isUnion()) return this.#anonymous(type, trace);
    return this.#aliases.around(type, trace, (inner) => this.#anonymous(type, inner));
  }

  #unnamed(
    type: Pick<NamedType, "shape" | "alias" | "serializes">,
    reference = this.#newReference(type),
  ): Shape {
    this.#types.set(reference.id, {
      ...type,
      name: undefined,
      description: "",
      position: undefined,
    });
    return reference;
  }

  #named(symbol: ts.Symbol): Shape | undefined {
    const declarations = plainDeclarations(symbol);
    if (declarations.length === 0) return undefined;
    // A client has its own URL, so the string that one is sent as goes by no name.
    const declared = isBuiltIn(symbol) && this.#checker.getDeclaredTypeOfSymbol(symbol);
    if (declared && hasToJson(declared, this.#checker)) return undefined;
    const key = declarationKeyOf(declarations);
    if (key) return this.#refer(key);
    if (!this.#known.has(symbol)) {
      const { id } = this.#newReference(symbol);
      this.#unread.push(() => this.#define(id, symbol.name, symbol));
    }
    return this.#known.get(symbol);
  }

  /** An object, and any type that holds itself, gets an id so that it is read and written once. */
  #anonymous(type: ts.Type, trace: Trace): Shape {
    const key = trace.length === 0 ? type : this.#tracer.identify(type, trace);
    const known = this.#known.get(key);
    if (known) {
      this.#reentered.add(known);
      return known;
    }
    // Past the limit the depth is not given back, or a type that branches would take forever.
    if (++this.#depth > MAX_NESTING) return TOO_DEEP;
    const reference = this.#newReference(key);
    const shape = this.#structure(type, trace);
    if (this.#depth <= MAX_NESTING) this.#depth--;

    const hasFields = shape.kind === "object" && shape.fields.length > 0;
    if (hasFields || this.#reentered.has(reference) || containersIn(shape) > MOST_INLINE) {
      return this.#unnamed({ shape }, reference);
    }
    this.#known.set(key, shape);
    return shape;
  }

  #newReference(key: unknown): Shape & { kind: "ref" } {
    const reference = { kind: "ref", id: `computed ${this.#known.size}` } as const;
    this.#known.set(key, reference);
    return reference;
  }

  #structure(type: ts.Type, trace: Trace = []): Shape {
    const checker = this.#checker;
    const leaf = leafShapeOf(type, checker);
    if (leaf) return leaf;
    const event = eventTypeOf(type, checker);
    if (event) return { kind: "events", item: this.#shape(event) };
    if (type.isUnion()) return this.#union(type.types, trace);
    if (checker.isTupleType(type)) return this.#tuple(type as ts.TupleTypeReference, trace);
    if (checker.isArrayLikeType(type) && !type.isIntersection()) {
      const item = type.getNumberIndexType();
      const shape = item ? this.#shape(item, this.#tracer.inside(trace)) : UNRESOLVED;
      return arrayOf(shape, !type.getProperty("push"));
    }
    return type.isIntersection() ? this.#intersection(type, trace) : this.#object(type, trace);
  }

  #intersection(type: ts.IntersectionType, trace: Trace): Shape {
    const checker = this.#checker;
    const isValue = (part: ts.Type): boolean =>
      !(part.flags & ts.TypeFlags.NonPrimitive) &&
      (checker.isArrayLikeType(part) || !!leafShapeOf(part, checker));
    const [value, ...rivals] = type.types.filter(isValue);
    if (!value) return this.#object(type, trace);

    // A brand, as in `string & { __brand: "id" }`, exists only in the checker.
    const brands = type.types
      .filter((part) => !isValue(part))
      .flatMap((part) => part.getProperties());
    if (brands.some(({ name }) => /^(?:\d+|length)$/.test(name))) return ODD_INTERSECTION;
    if (rivals.length === 0) return { ...this.#shape(value, trace), branded: true };
    const item =
      [value, ...rivals].every((part) => checker.isArrayType(part)) && type.getNumberIndexType();
    if (!item) return ODD_INTERSECTION;
    return arrayOf(this.#shape(item, this.#tracer.inside(trace)), !type.getProperty("push"));
  }

  /** The checker lists null and undefined first; people write them last. */
  #union(types: readonly ts.Type[], trace: Trace): Shape {
    const isNullish = (type: ts.Type): number =>
      Number((type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) > 0);
    return unionOf(
      types.toSorted((a, b) => isNullish(a) - isNullish(b)).map((one) => this.#shape(one, trace)),
    );
  }

  #tuple(type: ts.TupleTypeReference, trace: Trace): Shape {
    const { fixedLength, minLength, elementFlags, readonly } = type.target;
    if (elementFlags.length > fixedLength + 1) {
      return unsupported("a tuple with items after its rest", "move the rest to the end");
    }
    const shapes = this.#checker
      .getTypeArguments(type)
      .slice(0, elementFlags.length)
      .map((one, at) => this.#shape(one, this.#tracer.inside(trace, String(at))));
    const items = shapes
      .slice(0, fixedLength)
      .map((item, at) => (at < minLength ? item : withoutUndefined(item)));
    return { kind: "list", items, min: minLength, rest: shapes[fixedLength], readonly };
  }

  #object(type: ts.Type, trace: Trace): Shape {
    if (hasToJson(type, this.#checker)) {
      const json = jsonTypeOf(type, this.#checker);
      if ("what" in json) return json;
      const serializes = this.#checker.typeToString(type);
      return this.#unnamed({ shape: this.#shape(json), serializes });
    }
    const properties = orderedProperties(type, this.#checker);
    const real = type.isIntersection()
      ? properties.filter((one) => !isSymbolKeyed(one))
      : properties;
    const [index, ...others] = this.#checker
      .getIndexInfosOfType(type)
      .filter(({ keyType }) => !(keyType.flags & ts.TypeFlags.ESSymbol));
    if (others.some((other) => other.type !== index?.type)) return MIXED_INDEXES;
    const keys = unionOf(
      [index ?? [], others]
        .flat()
        .map(({ keyType }) =>
          this.#aliases.around(keyType, this.#tracer.keys(trace), () => this.#structure(keyType)),
        ),
    );
    return objectOf(
      real.map((property) => this.#field(property, trace)),
      index && { keys, shape: this.#shape(index.type, this.#tracer.inside(trace)) },
    );
  }

  #field(property: ts.Symbol, owner: Trace): Field {
    const optional = (property.flags & ts.SymbolFlags.Optional) !== 0;
    const shape = this.#propertyShape(property, optional, owner);
    const [declaration] = (originOf(property, this.#checker) ?? property).declarations ?? [];
    const position = declaration && namePositionOf(declaration);
    const notes = notesOf(property, this.#checker, this.#context, optional);
    const foreignTags = this.#typiaTags(this.#checker.getTypeOfSymbol(property), position);
    return {
      key: isSymbolKeyed(property) ? this.#checker.symbolToString(property) : property.name,
      shape: optional ? withoutUndefined(shape) : shape,
      optional,
      notes,
      position,
      ...(foreignTags.length > 0 && { foreignTags }),
    };
  }

  #typiaTags(type: ts.Type, at: Position | undefined): ForeignTag[] {
    return at && !isInstalled(at.file) ? typiaTagsOf(type, at, this.#checker) : [];
  }

  #propertyShape(property: ts.Symbol, optional: boolean, owner: Trace): Shape {
    const [declaration] = property.declarations ?? [];
    if (isSymbolKeyed(property)) return SYMBOL;
    if (declaration && isHidden(declaration)) return PRIVATE;

    const type = this.#checker.getTypeOfSymbol(property);
    const node = declaration && ts.isPropertySignature(declaration) ? declaration.type : undefined;
    const isAsDeclared =
      node && isSameType(type, this.#checker.getTypeFromTypeNode(node), optional);
    const traced = this.#tracer.inside(owner, property.name, property);
    const declared = this.#tracer.trace(node);
    // In `{ [Key in keyof T]: string }`, the rules of the type that a field has in `T` do not hold.
    const isReplaced = traced.length + declared.length > 0 && !originOf(property, this.#checker);
    if (isAsDeclared && !isReplaced) return this.#node(node);
    // A mapping may be too intricate to trace, and then the field as it was declared still tells.
    const trace = isReplaced ? traced : this.#tracer.join(traced, declared);
    return optional && type.isUnion()
      ? this.#union(definedMembers(type), trace)
      : this.#shape(type, trace);
  }
}

/** Counts the lists and records that are written out in a shape. */
function containersIn(shape: Shape): number {
  const sum = (shapes: readonly (Shape | undefined)[]): number =>
    shapes.reduce((count, one) => count + (one ? containersIn(one) : 0), 0);
  if (shape.kind === "list") return 1 + sum([...shape.items, shape.rest]);
  if (shape.kind === "object") return 1 + sum([shape.rest?.shape]);
  return shape.kind === "union" ? sum(shape.members) : 0;
}
